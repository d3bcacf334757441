#include "spec/gls/schedule.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

namespace hearsay::gls {
namespace {

std::vector<std::string> names_of(const Schedule& schedule, std::span<const Gossiper> gossipers) {
  std::vector<std::string> names;
  for (const Gossiper h : gossipers) names.push_back(schedule.names[h]);
  return names;
}

// "7 meets 3 and 12"
std::string whom_it_meets(const Schedule& schedule, Day d, Gossiper h) {
  const std::vector<std::string> met = names_of(schedule, schedule.meet(d, h));
  if (met.empty()) return schedule.names[h] + " meets nobody";
  return fmt::format("{} meets {}", schedule.names[h], fmt::join(met, " and "));
}

// Ascending, with h in it.
std::vector<Gossiper> meeting_of(const Schedule& schedule, Day d, Gossiper h) {
  std::vector<Gossiper> meeting{h};
  for (const Gossiper other : schedule.meet(d, h)) meeting.push_back(other);
  std::ranges::sort(meeting);
  return meeting;
}

bool is_in_pairs(const DayRow& day) {
  for (Gossiper h = 0; h < day.size(); ++h) {
    if (day[h].size() != 1 || day[h][0] == h) return false;
    const std::span<const Gossiper> back = day[day[h][0]];
    if (back.size() != 1 || back[0] != h) return false;
  }
  return true;
}

std::optional<Breach> check_day(const Schedule& schedule, Day d) {
  const std::vector<std::string>& name = schedule.names;
  const auto disagree = [&](Gossiper a, Gossiper b, std::string_view remark) {
    return Breach{d,
                  {name[a], name[b]},
                  fmt::format("on day {}, {}, but {}{}", d, whom_it_meets(schedule, d, a),
                              whom_it_meets(schedule, d, b), remark)};
  };
  std::vector<std::vector<Gossiper>> meeting;
  for (Gossiper h = 0; h < schedule.n(); ++h) {
    meeting.push_back(meeting_of(schedule, d, h));
    const auto alone = [&](std::string_view whom) {
      return Breach{d, {name[h]}, fmt::format("on day {}, {} meets {}", d, name[h], whom)};
    };
    if (meeting[h].size() == 1) return alone("nobody");
    const auto repeat = std::ranges::adjacent_find(meeting[h]);
    if (repeat != meeting[h].end())
      return alone(*repeat == h ? "itself" : name[*repeat] + " twice");
  }
  for (Gossiper h = 0; h < schedule.n(); ++h) {
    for (const Gossiper other : schedule.meet(d, h)) {
      if (meeting[other] != meeting[h]) return disagree(h, other, "");
    }
  }
  for (Gossiper h = 0; h < schedule.n(); ++h) {
    if (meeting[h].size() != meeting[0].size()) {
      return disagree(0, h, ": the meetings of a day must be of one size");
    }
  }
  return std::nullopt;
}

std::optional<Breach> check_meet_all_of(const Schedule& schedule, Gossiper h) {
  const std::vector<std::string>& name = schedule.names;
  std::vector<std::optional<Day>> met_on(schedule.n());
  for (Day d = 0; d < schedule.days.size(); ++d) {
    for (const Gossiper other : schedule.meet(d, h)) {
      if (met_on[other]) {
        return Breach{d,
                      {name[h], name[other]},
                      fmt::format("{} meets {} on day {} and again on day {}, within one cycle",
                                  name[h], name[other], *met_on[other], d)};
      }
      met_on[other] = d;
    }
  }
  for (Gossiper other = 0; other < schedule.n(); ++other) {
    if (other == h || met_on[other]) continue;
    return Breach{0,
                  {name[h], name[other]},
                  fmt::format("{} never meets {} in the cycle, from day 0 to day {}", name[h],
                              name[other], schedule.days.size() - 1)};
  }
  return std::nullopt;
}

// Definition 3 for every source at once, where the schedule is pairwise: whose rumors each
// gossiper has after m days from day d. The first of each meeting collects and hands back.
std::vector<ProcessSet> rumors_heard(const Schedule& schedule, Day d, Day m) {
  std::vector<ProcessSet> heard(schedule.n());
  for (Gossiper h = 0; h < schedule.n(); ++h) heard[h].insert(h);
  for (Day q = 0; q < m; ++q) {
    for (Gossiper h = 0; h < schedule.n(); ++h) {
      const std::span<const Gossiper> others = schedule.meet(d + q, h);
      if (std::ranges::min(others) < h) continue;
      for (const Gossiper other : others) heard[h] |= heard[other];
      for (const Gossiper other : others) heard[other] = heard[h];
    }
  }
  return heard;
}

// Enough for connectivity from day d, and far quicker to see. A block is a set of gossipers who
// have all of each other's rumors. If all of each block meet those of one other block, as in the
// paper's squares, the blocks double each day.
bool blocks_double_daily(const Schedule& schedule, Day d) {
  const Gossiper n = schedule.n();
  std::vector<Gossiper> block(n);  // by its least member
  std::iota(block.begin(), block.end(), 0);
  std::vector<Gossiper> joined(n);
  for (std::uint64_t size = 1; size < n; size *= 2, block.swap(joined)) {
    const DayRow& day = schedule.days[d++ % schedule.days.size()];
    if (day[0].size() != 1) return false;
    for (Gossiper h = 0; h < n; ++h) {
      const Gossiper other = block[day[h][0]];
      if (other == block[h] || other != block[day[block[h]][0]]) return false;
      joined[h] = std::min(block[h], other);
    }
  }
  return true;
}

}  // namespace

std::optional<Breach> check_pairwise(const Schedule& schedule) {
  for (Day d = 0; d < schedule.days.size(); ++d) {
    if (is_in_pairs(schedule.days[d])) continue;
    if (auto breach = check_day(schedule, d)) return breach;
  }
  return std::nullopt;
}

std::optional<Breach> check_meet_all(const Schedule& schedule) {
  // Day by day first, since to go down each column of a large square misses the cache at each cell.
  std::vector<ProcessSet> met(schedule.n());
  std::vector<std::size_t> meetings(schedule.n());
  for (const DayRow& day : schedule.days) {
    for (Gossiper h = 0; h < schedule.n(); ++h) {
      for (const Gossiper other : day[h]) met[h].insert(other);
      meetings[h] += day[h].size();
    }
  }
  for (Gossiper h = 0; h < schedule.n(); ++h) {
    met[h].erase(h);
    if (met[h].size() + 1 == schedule.n() && meetings[h] == met[h].size()) continue;
    if (auto breach = check_meet_all_of(schedule, h)) return breach;
  }
  return std::nullopt;
}

ProcessSet recipients(const Schedule& schedule, Day d, Day m, Gossiper h) {
  ProcessSet reached;
  for (Day q = 0; q < m; ++q) {
    ProcessSet holders = reached;
    holders.insert(h);
    holders.for_each([&](Gossiper holder) {
      for (const Gossiper p : schedule.meet(d + q, holder)) reached.insert(p);
    });
  }
  return reached;
}

Day optimal_days(const Schedule& schedule, Day d) {
  Day days = 0;
  for (std::uint64_t told = 1; told < schedule.n(); ++days) {
    told *= 1 + schedule.meet(d + days, 0).size();
  }
  return days;
}

std::optional<Breach> check_connectivity(const Schedule& schedule) {
  const std::vector<std::string>& name = schedule.names;
  for (Day d = 0; d < schedule.days.size(); ++d) {
    if (blocks_double_daily(schedule, d)) continue;
    const Day k = optimal_days(schedule, d);
    const std::vector<ProcessSet> heard = rumors_heard(schedule, d, k);
    for (Gossiper h = 0; h < schedule.n(); ++h) {
      if (heard[h].size() == schedule.n()) continue;
      Gossiper source = 0;
      while (heard[h].contains(source)) ++source;
      return Breach{d,
                    {name[source], name[h]},
                    fmt::format("a rumor that {} starts on day {} has not reached {} after {} days",
                                name[source], d, name[h], k)};
    }
  }
  return std::nullopt;
}

}  // namespace hearsay::gls
