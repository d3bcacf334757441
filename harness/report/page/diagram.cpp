#include "harness/report/page/diagram.hpp"

#include <set>
#include <tuple>

#include <fmt/format.h>

#include "harness/formats/io/text.hpp"
#include "harness/report/page/explanation.hpp"
#include "harness/report/page/legend.hpp"
#include "harness/report/page/link_faults.hpp"
#include "harness/report/page/markup.hpp"
#include "harness/report/page/stress.hpp"
#include "harness/report/page/unsettled.hpp"
#include "harness/report/result.hpp"

namespace hearsay::page {
namespace {

constexpr std::size_t crowd = 100;  // of messages, past which they are drawn fainter
constexpr std::size_t most_bands = 1000;
constexpr std::size_t longest_title = 160;

class Diagram {
 public:
  explicit Diagram(const Account& account)
      : account_(account),
        history_(account.history),
        excerpt_(account.excerpt),
        cause_(account.cause ? *account.cause : no_cause_),
        canvas_(history_, excerpt_),
        cuts_(cut_bars(history_, excerpt_, canvas_)) {
    draw_rounds();
    draw_lanes();
    draw_down_times();
    draw_holdings();
    draw_flights();
    draw_moves();
    markup_ += cuts_.markup;
    draw_rumors();
    draw_violation();
    draw_names();
  }

  std::string alone() const {
    const double width = std::min(canvas_.width(), 900.);
    std::vector<Block> blocks{paragraph(account_.headline(), "headline", 15, width),
                              {markup_, bottom()},
                              legend(account_.cause.has_value()).as_svg(width)};
    if (const std::string& method = cause_.violation.method; !method.empty()) {
      blocks.push_back(paragraph(as_sentence(method), "method", 12, width));
    }
    if (!excerpt_.omissions.empty()) {
      const std::string omissions = fmt::format("{}", fmt::join(excerpt_.omissions, " "));
      blocks.push_back(paragraph(omissions, "omissions", 12, width));
    }
    return svg(blocks);
  }

  DiagramInPage in_page() const {
    return {svg({{markup_, bottom()}}), legend(false).as_html(),
            account_.cause ? legend(true).as_html() : ""};
  }

 private:
  double bottom() const { return canvas_.bottom() + cuts_.height; }

  std::string svg(const std::vector<Block>& blocks) const {
    std::string markup;
    double height = 8;
    for (const Block& block : blocks) {
      markup +=
          fmt::format("<g transform=\"translate(0 {:.1f})\">\n{}</g>\n", height, block.markup);
      height += block.height + 6;
    }
    std::string style(asset("diagram.css"));
    if (history_.scenario.header.format >= 2 || !cause_.observed.empty())
      style += asset("faults.css");
    return fmt::format(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"diagram{0}\" width=\"{1:.0f}\" "
        "height=\"{2:.0f}\" viewBox=\"0 0 {1:.0f} {2:.0f}\" role=\"img\" aria-label=\"{3}\">\n"
        "<style>\n{4}</style>\n<rect class=\"paper\" width=\"100%\" height=\"100%\" rx=\"8\"/>\n"
        "{5}</svg>\n",
        fmt::format("{}{}", account_.cause ? " explained" : "",
                    excerpt_.flights.size() > crowd ? " crowded" : ""),
        canvas_.width(), height + 2, escaped(account_.headline()), style, markup);
  }

  void draw_rounds() {
    double free_from = 0;
    for (std::size_t i = 0; i < excerpt_.rounds.size(); ++i) {
      const Round round = excerpt_.rounds[i];
      const double x = canvas_.x(round);
      const double half = std::min(canvas_.step() / 2, 60.);
      const double height = canvas_.bottom() - canvas_.top();
      markup_ += fmt::format(
          R"(<g class="column" data-round="{}"><rect x="{:.1f}" y="4" width="{}" height="{}"/>)"
          R"(<path d="M{} {}v{}"/>)",
          round, x - half, 2 * half, canvas_.bottom() - 4, x, canvas_.top(), height);
      const std::string name =
          canvas_.step() >= 90 ? history_.moments().name(round) : history_.moments().cell(round);
      if (x - text_width(name, 12) / 2 >= free_from) {
        markup_ += fmt::format(R"(<text x="{}" y="20">{}</text>)", x, name);
        free_from = x + text_width(name, 12) / 2 + 4;
      }
      markup_ += "</g>\n";
      if (i > 0 && excerpt_.rounds[i - 1] + 1 < round) {
        draw_gap(excerpt_.rounds[i - 1] + 1, round - 1, x - 0.75 * canvas_.step());
      }
    }
  }

  // Rounds are folded away if nothing in them is drawn, though much may happen in them.
  void draw_gap(Round first, Round last, double x) {
    const auto [begin, end] = history_.flights_in(first, last);
    const auto count = [&](const auto& events, auto round) -> std::size_t {
      return std::ranges::upper_bound(events, last, {}, round) -
             std::ranges::lower_bound(events, first, {}, round);
    };
    const std::size_t events = count(history_.scenario.moves, &Move::round) +
                               count(history_.deliveries, &Delivered::round) +
                               count(history_.aborts, &std::pair<Round, Abort>::first);
    std::vector<std::string> hidden;
    if (end > begin) hidden.push_back(counted(end - begin, "message"));
    if (events > 0) hidden.push_back(counted(events, end > begin ? "other event" : "event"));
    const bool is_quiet = hidden.empty();
    (is_quiet ? has_quiet_gaps_ : has_busy_gaps_) = true;
    markup_ += fmt::format(
        "<path class=\"gap{}\" d=\"M{:.1f} {}v{}\"><title>{} not drawn{}{}</title></path>\n",
        is_quiet ? "" : " busy", x, canvas_.top(), canvas_.bottom() - canvas_.top(),
        counted(last - first + 1, is_quiet ? "quiet round" : "round"), is_quiet ? "" : ", with ",
        fmt::join(hidden, " and "));
  }

  void draw_lanes() {
    for (const ProcessId process : excerpt_.processes) {
      markup_ += fmt::format("<path class=\"lane\" data-node=\"{}\" d=\"M{} {}H{}\"/>\n", process,
                             Canvas::gutter, canvas_.y(process), canvas_.right());
    }
  }

  // Last, so that they cover what a page scrolls beneath them.
  void draw_names() {
    markup_ += fmt::format(R"(<g class="names"><rect class="paper" width="{}" height="{}"/>)",
                           Canvas::gutter, bottom());
    for (const ProcessId process : excerpt_.processes) {
      const bool has_role =
          std::ranges::binary_search(history_.scenario.header.roles, process, {}, &Role::node);
      has_roles_ |= has_role;
      markup_ += fmt::format(
          "<text class=\"name{}{}\" data-node=\"{}\" x=\"{}\" y=\"{}\">{}{}</text>\n",
          is_at_fault(process) ? " at-fault" : "", has_role ? " faulty" : "", process,
          Canvas::gutter - 4, canvas_.y(process) + 4, process < 1000 ? "p" : "", process);
    }
    markup_ += "</g>\n";
  }

  // Whether any of it is in the diagram.
  bool band(std::string_view classes, Round since, Spot corner, Round until, double height) {
    const double width = canvas_.before(until) - corner.x;
    if (width <= 0) return false;
    markup_ += fmt::format(
        R"(<rect class="{}" data-round="{}" x="{:.1f}" y="{}" width="{:.1f}" height="{}"/>)",
        classes, since, corner.x, corner.y, width, height);
    return true;
  }

  void draw_down_times() {
    std::map<ProcessId, Round> down_since;
    const auto shade = [&](ProcessId process, Round since, Round until) {
      const double height = std::min(canvas_.lane() - 4, 26.);
      const Spot corner{canvas_.before(since), canvas_.y(process) - height / 2};
      has_down_times_ |= band("down", since, corner, until, height);
    };
    for (const Move& move : history_.scenario.moves) {
      if (!move.change() || !excerpt_.has_process(move.node())) continue;
      const auto [entry, goes_down] = down_since.try_emplace(move.node(), move.round);
      if (goes_down) continue;
      shade(move.node(), entry->second, move.round);
      down_since.erase(entry);
    }
    for (const auto& [process, since] : down_since) shade(process, since, never);
  }

  void draw_holdings() {
    if (cause_.kind == Cause::Kind::other) return;
    std::set<std::tuple<ProcessId, PartIndex, Round>> drawn;
    for (const auto& [part, process, since, until, flight] : cause_.holdings) {
      const PartIndex stripe = has_colour_for_each_part(cause_) ? part : 0;
      if (!excerpt_.has_process(process) || stripe >= coloured_parts) continue;
      if (drawn.size() == most_bands || !drawn.emplace(process, stripe, until).second) continue;
      const Spot corner{canvas_.x(since), canvas_.y(process) - 2 + 5 * static_cast<double>(stripe)};
      band("holding " + colour_of(cause_, part), since, corner,
           std::min(until, cause_.violation.round + 1), 4);
    }
  }

  void item(std::string_view classes, const std::string& data, const std::string& title,
            const std::string& shapes) {
    markup_ += fmt::format("<g class=\"{}\" {}><title>{}</title>{}</g>\n", classes, data,
                           escaped(shortened(title, longest_title)), shapes);
  }

  std::size_t place_of(RumorIndex rumor) const {
    return std::ranges::lower_bound(excerpt_.rumors, rumor) - excerpt_.rumors.begin();
  }

  void draw_flights() {
    std::vector<Bytes> parts;
    std::vector<std::size_t> rumor_of_part;
    for (const RumorIndex rumor : excerpt_.rumors) {
      std::ranges::move(parts_of(history_, rumor), std::back_inserter(parts));
      rumor_of_part.resize(parts.size(), place_of(rumor));
    }
    const PartLocator locator(history_, parts);
    std::map<std::tuple<Round, ProcessId, ProcessId>, int> alike;
    // The cause comes last, on top.
    for (const bool is_cause : {false, true}) {
      for (std::size_t i = 0; i < excerpt_.flights.size(); ++i) {
        if (cause_.flights.contains(excerpt_.flights[i]) != is_cause) continue;
        const Flight& flight = history_.flights[excerpt_.flights[i]];
        std::set<std::size_t> rumors;
        for (const PartIndex part : locator.of(flight)) rumors.insert(rumor_of_part[part]);
        draw_flight(i, rumors, alike[{flight.round, flight.from, flight.to}]++);
      }
    }
  }

  void draw_flight(std::size_t place, const std::set<std::size_t>& rumors, int alike_before) {
    const FlightIndex index = excerpt_.flights[place];
    const Flight& flight = history_.flights[index];
    const auto& [round, from, to, kind, load, is_missing, is_letter, timing, late_by] = flight;
    const auto [sent, travels, lost, style, remark, when] = journey_of(history_, index);
    std::string classes = fmt::format("item arrow kind{}", std::min(kind, coloured_kinds));
    std::string title = fmt::format("{} from {} to {}", history_.kinds[kind], from,
                                    flight.is_astray() ? "nobody" : std::to_string(to));
    if (is_letter) title += ", by address";
    if (!style.empty()) title += ", " + remark;
    if (lost != nullptr) {
      classes += " lost";
      title += ", lost: " + why_lost(history_, *lost);
    }
    std::string data = fmt::format(
        R"(data-round="{}" data-nodes="{} {}" data-rumors="{}" data-kind="{}" data-body="{}")",
        round, from, to, fmt::join(rumors, " "), kind, place);
    if (!style.empty()) {
      classes += fmt::format(" {}", *styles_.insert(style).first);
      data += fmt::format(R"( data-when="{}")", when);
    }
    if (cause_.flights.contains(index)) {
      classes += ' ' + stress_of(cause_, index);
      data += fmt::format(R"( data-why="{}")", escaped(why_stressed(history_, cause_, index)));
    } else {
      has_bystanders_ = true;
    }
    kinds_.insert(std::min(kind, coloured_kinds));
    has_losses_ |= lost != nullptr;
    const double bend = (from == to ? 16 : 0) + 9 * (alike_before % 5);
    item(classes, data, title,
         arrow(canvas_.at(sent, from), canvas_.at(travels, to), bend, lost != nullptr));
  }

  bool is_shown(Round round, ProcessId node) const {
    return excerpt_.has_round(round) && excerpt_.has_process(node);
  }
  bool is_at_fault(ProcessId node) const {
    return std::ranges::binary_search(cause_.violation.nodes, node);
  }

  void mark(Glyph glyph, Round round, ProcessId node, std::optional<RumorIndex> rumor,
            const std::string& title, std::string_view label = {}) {
    if (!is_shown(round, node)) return;
    glyphs_.insert(glyph);
    const bool is_fault = (glyph >= Glyph::crash && glyph <= Glyph::drop) ||
                          glyph == Glyph::delay || glyph == Glyph::duplicate;
    const Spot spot{is_fault ? canvas_.before(round) : canvas_.x(round), canvas_.y(node)};
    const bool is_the_fault =
        glyph == Glyph::deliver && round == cause_.violation.round && is_at_fault(node);
    const bool is_aside =
        rumor && !is_the_fault && !std::ranges::binary_search(cause_.rumors, *rumor);
    std::string data = fmt::format(R"(data-round="{}" data-nodes="{}")", round, node);
    if (rumor) data += fmt::format(R"( data-rumors="{}")", place_of(*rumor));
    item(is_aside ? "item mark aside" : "item mark", data, title,
         glyph_at(glyph, spot, canvas_.lane() < 32 ? 0.75 : 1) +
             (label.empty() ? "" : canvas_.label(spot, label, glyph)));
  }

  void draw_moves() {
    for (const Move& move : history_.scenario.moves) {
      if (move.rumor() != nullptr || !is_shown(move.round, move.node())) continue;
      const Glyph glyph = glyph_of(move);
      if (glyph != Glyph::cut)
        mark(glyph, move.round, move.node(), std::nullopt, history_.tell(move));
    }
    if (!excerpt_.cuts.empty()) glyphs_.insert(Glyph::cut);
  }

  void draw_rumors() {
    for (const RumorIndex rumor : excerpt_.rumors) {
      const Injected& injected = history_.rumors[rumor];
      const std::vector<ProcessId>& to = injected.rumor.to;
      const bool is_labelled = std::ranges::binary_search(cause_.rumors, rumor) ||
                               (!account_.cause && excerpt_.rumors.size() <= 4);
      std::string label = "rumor " + injected.name();
      if (!to.empty() && to.size() <= 4) label += fmt::format(" for p{}", fmt::join(to, ", p"));
      const std::string put_off =
          injected.put_off_to && !injected.is_numbered ? ", which faults put off" : "";
      mark(Glyph::inject, injected.round, injected.source, rumor,
           history_.tell({injected.round, Injection{injected.source, injected.rumor}}) + put_off,
           is_labelled ? label : "");
      for (const ProcessId destination : to) {
        mark(Glyph::deadline, injected.due(), destination, rumor,
             fmt::format("rumor {} is due at process {}{}", injected.name(), destination,
                         put_off.empty() ? "" : ", put off by faults"));
      }
    }
    for (const std::size_t index : excerpt_.deliveries) {
      const auto& [round, node, rumor, name, false_data] = history_.deliveries[index];
      const bool is_drawn = rumor && excerpt_.has_rumor(*rumor);
      mark(Glyph::deliver, round, node, is_drawn ? rumor : std::nullopt,
           fmt::format("process {} delivers {}", node, name.empty() ? "empty data" : name));
    }
  }

  void draw_violation() {
    std::set<std::pair<Round, ProcessId>> aborted;
    for (const auto& [round, abort] : history_.aborts) {
      if (!aborted.emplace(round, abort.node).second) continue;
      mark(Glyph::abort, round, abort.node, std::nullopt,
           fmt::format("process {} aborts: {}", abort.node, abort.text));
    }
    for (const auto& [node, observed] : cause_.observed) {
      mark(Glyph::observe, observed.since, node, std::nullopt,
           fmt::format("from here on, process {} observes {}", node, words_for(cause_, observed)));
    }
    const Violation& violation = cause_.violation;
    for (const ProcessId node : violation.nodes) {
      mark(Glyph::violation, violation.round, node, std::nullopt, violation.text,
           finding_at(cause_, node));
    }
  }

  Legend legend(bool is_explained) const {
    Legend keys;
    for (const Glyph glyph : glyphs_) keys.add_glyph(glyph);
    if (has_down_times_) keys.add_band("down", "not up");
    if (has_quiet_gaps_) keys.add(R"(<path class="gap" d="M20-8v16"/>)", "quiet rounds");
    if (has_busy_gaps_) {
      keys.add(R"(<path class="gap busy" d="M20-8v16"/>)", "rounds that are busy out of view");
    }
    if (has_roles_) keys.add(R"(<text class="name faulty" x="24" y="4">p</text>)", "has a role");
    if (is_explained) {
      add_cause_keys(keys, cause_);
      if (has_bystanders_) keys.add_arrow("", false, "other");
    } else {
      for (const std::uint32_t kind : kinds_) {
        const bool is_shared = kind == coloured_kinds && history_.kinds.size() > kind + 1;
        keys.add_arrow(fmt::format("kind{}", kind), false,
                       is_shared ? "other kinds" : history_.kinds[kind]);
      }
    }
    for (const std::string_view style : styles_) keys.add_arrow(style, false, style);
    if (has_losses_) keys.add_arrow("lost", true, "lost");
    return keys;
  }

  const Cause no_cause_{};
  const Account& account_;
  const History& history_;
  const Excerpt& excerpt_;
  const Cause& cause_;
  Canvas canvas_;
  Block cuts_;
  std::string markup_;
  // What the legend must explain.
  std::set<Glyph> glyphs_;
  std::set<std::uint32_t> kinds_;
  std::set<std::string_view> styles_;
  bool has_quiet_gaps_ = false;
  bool has_busy_gaps_ = false;
  bool has_roles_ = false;
  bool has_down_times_ = false;
  bool has_losses_ = false;
  bool has_bystanders_ = false;
};

}  // namespace

DiagramInPage diagram_in_page(const Account& account) { return Diagram(account).in_page(); }

std::string as_svg(const Account& account) { return Diagram(account).alone(); }

}  // namespace hearsay::page
