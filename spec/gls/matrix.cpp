#include "spec/gls/matrix.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include <fmt/core.h>

namespace hearsay::gls {
namespace {

// M[i][j], where cells have one entry.
std::uint32_t entry(const Matrix& matrix, std::size_t i, std::size_t j) {
  return i == matrix.days.size() ? matrix.headline[j] : matrix.days[i][j][0];
}

// Each day takes the place of its row, so that a large square is not in memory twice.
Schedule into_schedule(Matrix matrix) {
  Schedule schedule{.days = std::move(matrix.days)};
  std::vector<Gossiper> column_of(matrix.labels.size());
  for (const std::uint32_t h : matrix.headline) {
    column_of[h] = schedule.n();
    schedule.names.push_back(matrix.labels[h]);
  }
  std::vector<Gossiper> cell;
  for (DayRow& day : schedule.days) {
    const DayRow row = std::exchange(day, {});
    for (std::size_t j = 0; j < row.size(); ++j) {
      cell.clear();
      for (const std::uint32_t met : row[j]) cell.push_back(column_of[met]);
      day.add_cell(cell);
    }
  }
  return schedule;
}

}  // namespace

std::optional<Breach> check_schedule_matrix(const Matrix& matrix) {
  ProcessSet gossipers;
  for (const std::uint32_t h : matrix.headline) {
    const std::string& name = matrix.labels[h];
    if (gossipers.contains(h)) {
      return Breach{std::nullopt, {name}, fmt::format("the headline row has {} twice", name)};
    }
    gossipers.insert(h);
  }
  for (Day d = 0; d < matrix.days.size(); ++d) {
    for (std::size_t j = 0; j < matrix.headline.size(); ++j) {
      for (const std::uint32_t met : matrix.days[d][j]) {
        if (gossipers.contains(met)) continue;
        const std::string& name = matrix.labels[matrix.headline[j]];
        return Breach{d,
                      {name, matrix.labels[met]},
                      fmt::format("on day {}, {} meets {}, who is not in the headline row", d, name,
                                  matrix.labels[met])};
      }
    }
  }
  return std::nullopt;
}

Schedule schedule_of(const Matrix& matrix) { return into_schedule(matrix); }

bool is_latin_square(const Matrix& matrix) {
  const std::size_t n = matrix.headline.size();
  if (matrix.days.size() + 1 != n) return false;
  for (const DayRow& row : matrix.days) {
    for (std::size_t j = 0; j < n; ++j) {
      if (row[j].size() != 1) return false;
    }
  }
  ProcessSet elements;
  for (const std::uint32_t h : matrix.headline) elements.insert(h);
  for (std::size_t a = 0; a < n; ++a) {
    ProcessSet in_row;
    ProcessSet in_column;
    for (std::size_t b = 0; b < n; ++b) {
      in_row.insert(entry(matrix, a, b));
      in_column.insert(entry(matrix, b, a));
    }
    if (in_row != elements || in_column != elements) return false;
  }
  return elements.size() == n;
}

bool is_gossip_latin_square(const Matrix& matrix) {
  const std::vector<std::uint32_t>& h = matrix.headline;
  const std::size_t n = h.size();
  if (!std::has_single_bit(n) || !is_latin_square(matrix)) return false;

  for (std::size_t i = 0; i + 1 < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) {
      for (std::size_t l = 0; l < j; ++l) {
        if ((entry(matrix, i, j) == h[l]) != (entry(matrix, i, l) == h[j])) return false;
      }
    }
  }

  const Schedule schedule = schedule_of(matrix);
  const Day k = std::countr_zero(n);
  for (Day d = 0; d + 1 < n; ++d) {
    for (Gossiper j = 0; j < n; ++j) {
      const ProcessSet reached = recipients(schedule, d, k, j);
      if (reached.contains(j) || reached.size() != n - 1) return false;
    }
  }
  return true;
}

std::vector<Judgement> judge(const Matrix& matrix) { return judge(Matrix(matrix)); }

std::vector<Judgement> judge(Matrix&& matrix) {
  std::vector<Judgement> judgements{
      {"schedule-matrix"}, {"pairwise"}, {"meet-all"}, {"connectivity"}};
  auto next = judgements.begin();
  const auto holds = [&](std::optional<Breach> breach) {
    next->judged = true;
    next->breach = std::move(breach);
    return !next++->breach;
  };
  if (!holds(check_schedule_matrix(matrix))) return judgements;
  const Schedule schedule = into_schedule(std::move(matrix));
  if (!holds(check_pairwise(schedule))) return judgements;
  holds(check_meet_all(schedule));
  holds(check_connectivity(schedule));
  return judgements;
}

const Judgement* first_broken(const std::vector<Judgement>& judgements) {
  const auto found = std::ranges::find_if(
      judgements, [](const Judgement& each) { return each.breach.has_value(); });
  return found == judgements.end() ? nullptr : &*found;
}

}  // namespace hearsay::gls
