#include "harness/report/page/link_faults.hpp"

#include <array>

#include <fmt/format.h>

#include "harness/report/page/markup.hpp"
#include "harness/report/result.hpp"

namespace hearsay::page {
namespace {

constexpr double cut_row_height = 20;
constexpr std::size_t most_named_in_a_bar = 6;

std::string side_of_cut(const std::vector<ProcessId>& side) {
  if (side.size() > most_named_in_a_bar) return fmt::format("{} processes", side.size());
  return fmt::format("p{}", fmt::join(side, ", p"));
}

std::string label_of_cut(const Move& move, const std::vector<ProcessId>& to, Moments moments) {
  const LinkFault& cut = *move.link_fault();
  if (moments.round_ms > 0) {
    return fmt::format("{} to {} cut from {} to {}", side_of_cut(cut.from), side_of_cut(to),
                       moments.name(move.round), moments.name(move.round + cut.rounds));
  }
  const std::string rounds =
      cut.rounds == 1 ? fmt::format("round {}", move.round)
                      : fmt::format("rounds {} to {}", move.round, move.round + cut.rounds - 1);
  return fmt::format("{} to {} cut in {}", side_of_cut(cut.from), side_of_cut(to), rounds);
}

}  // namespace

Journey journey_of(const History& history, FlightIndex index) {
  const auto copy = history.copies.find(index);
  const Flight& flight = history.flights[copy != history.copies.end() ? copy->second : index];
  Journey journey{.sent = flight.sent()};
  if (flight.timing == Timing::held_back) {
    journey.style = "delayed";
    journey.remark = "held back past the end of the run";
    journey.when =
        fmt::format("Sent in the step of round {}; it is {}.", journey.sent, journey.remark);
    return journey;
  }
  journey.travels = flight.round;
  if (flight.lost) journey.lost = &flight;
  if (flight.timing == Timing::on_time) return journey;
  const bool is_again = flight.timing == Timing::duplicate;
  journey.style = is_again ? "duplicated" : "delayed";
  journey.remark = is_again
                       ? fmt::format("a duplicate of that of round {}", journey.sent + 1)
                       : fmt::format("delayed from round {} to {}", journey.sent + 1, flight.round);
  journey.when = fmt::format("Sent in the step of round {}; {} in round {}.", journey.sent,
                             is_again ? "this duplicate travels" : "it is held back, and travels",
                             flight.round);
  return journey;
}

Glyph glyph_of(const Move& move) {
  constexpr std::array changes{Glyph::crash, Glyph::restart, Glyph::pause, Glyph::resume};
  constexpr std::array faults{Glyph::drop, Glyph::delay, Glyph::duplicate, Glyph::cut,
                              Glyph::input};
  if (move.change()) return changes.at(static_cast<std::size_t>(*move.change()));
  const LinkFault* fault = move.link_fault();
  return fault != nullptr ? faults.at(static_cast<std::size_t>(fault->kind)) : Glyph::input;
}

Block cut_bars(const History& history, const Excerpt& excerpt, const Canvas& canvas) {
  Block block;
  std::vector<double> free_from;  // in each row
  for (const std::size_t index : excerpt.cuts) {
    const Move& move = history.scenario.moves[index];
    const LinkFault& cut = *move.link_fault();
    std::vector<ProcessId> to;
    to.reserve(cut.to.size());
    for (const Link& link : cut.to) to.push_back(link.peer);
    std::vector<ProcessId> touched;
    std::ranges::set_union(cut.from, to, std::back_inserter(touched));
    std::erase_if(touched, [&](ProcessId process) { return !excerpt.has_process(process); });

    const std::string label = label_of_cut(move, to, history.moments());
    const double left = canvas.before(move.round);
    const double right = canvas.before(move.round + cut.rounds);
    const double length = text_width(label, 11) + 24;
    const double start = std::max(Canvas::gutter, std::min(left, canvas.right() - length));
    auto row = std::ranges::find_if(free_from, [&](double x) { return x <= start; });
    if (row == free_from.end()) row = free_from.emplace(row);
    *row = std::max(right, start + length) + 4;
    const double y =
        canvas.bottom() + cut_row_height * static_cast<double>(row - free_from.begin());
    block.markup += fmt::format(
        R"(<g class="item mark" data-round="{}" data-nodes="{}"><title>{}</title>)"
        R"(<rect class="cut-off" x="{:.1f}" y="{}" width="{:.1f}" height="16" rx="3"/>{})"
        R"(<text class="key" x="{:.1f}" y="{}">{}</text></g>)"
        "\n",
        std::max(move.round, excerpt.first), fmt::join(touched, " "),
        escaped(shortened(history.tell(move), 400)), left, y, right - left,
        glyph_at(Glyph::cut, {start + 10, y + 8}, 0.8), start + 20, y + 12, label);
  }
  block.height = cut_row_height * static_cast<double>(free_from.size());
  return block;
}

}  // namespace hearsay::page
