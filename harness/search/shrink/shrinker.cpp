#include "harness/search/shrink/shrinker.hpp"

#include <algorithm>
#include <bit>
#include <set>
#include <utility>

#include "harness/engine/adversaries/inputs.hpp"
#include "harness/formats/io/interrupt.hpp"
#include "harness/search/shrink/fewer_processes.hpp"
#include "spec/random.hpp"

namespace hearsay {
namespace {

// A change of ids or rounds changes the nodes' draws, so a failure that needs luck needs new luck.
constexpr std::uint64_t seeds_to_try = 4;
constexpr std::size_t few_moves = 12;
constexpr std::size_t many_moves = 64;
constexpr ProcessId few_processes = 12;

class Shrinker {
 public:
  Shrinker(Scenario failing, const Oracle& oracle, const ShrinkOptions& options)
      : best_(std::move(failing)),
        oracle_(oracle),
        options_(options),
        work_left_(options.work_limit) {}

  Scenario run() && {
    accept(best_);
    for (Scenario before; before != best_ && can_go_on();) {
      before = best_;
      remove_all_faults();
      remove_kinds_of_fault();
      if (options_.has_short_rounds) replace_drops_by_cuts();
      if (options_.has_short_rounds) remove_bulk();
      remove_chunks([](Scenario& scenario) { return &scenario.moves; });
      remove_listed_processes();
      remove_params();
      remove_chunks([](Scenario& scenario) { return &scenario.header.roles; });
      remove_chunks([](Scenario& scenario) { return &scenario.header.draws; });
      remove_processes();
      remove_chunks([](Scenario& scenario) {
        return scenario.header.graph ? &*scenario.header.graph : nullptr;
      });
      if (!options_.has_short_rounds) shorten_deadlines();
      // A fault that is just long enough may need its place among the timers, and so cannot move.
      if (options_.has_short_rounds && !is_bulky()) close_gaps();
      shorten_link_faults();
      if (!options_.has_short_rounds) close_gaps();
      simplify_inputs();
      shorten_data();
      if (before == best_) remove_stubborn_moves();
      if (before == best_) merge_crashes();
    }
    if (work_left_ == 0 && options_.on_out_of_work) options_.on_out_of_work();
    return std::move(best_);
  }

 private:
  bool can_go_on() const { return work_left_ > 0 && !interrupted(); }

  // Its failure takes a great many events, so a trial for each of them would gain little.
  bool is_bulky() const { return options_.has_short_rounds && best_.moves.size() > many_moves; }
  // The least step worth trying for a stretch of so many rounds.
  Round finest_step(Round rounds) const { return options_.has_short_rounds ? rounds / 16 + 1 : 1; }

  // First what makes each later trial cheaper: single faults and processes, then the last rumors.
  void remove_bulk() {
    if (!is_bulky()) return;
    const auto is_a_fault = [](const Move& move) {
      return move.rumor() == nullptr && !std::holds_alternative<Cue>(move.event);
    };
    const auto faults = static_cast<std::size_t>(std::ranges::count_if(best_.moves, is_a_fault));
    for (std::size_t i = best_.moves.size(); faults <= many_moves && i-- > 0;) {
      if (i >= best_.moves.size() || !is_a_fault(best_.moves[i])) continue;
      attempt(
          [i](Scenario& s) { s.moves.erase(s.moves.begin() + static_cast<std::ptrdiff_t>(i)); });
    }
    for (const bool from_the_end : {true, false}) {
      for (std::size_t count = std::bit_floor(best_.moves.size()); count > 0; count /= 2) {
        attempt([&](Scenario& scenario) {
          std::size_t left = count;
          if (from_the_end) std::ranges::reverse(scenario.moves);
          std::erase_if(scenario.moves, [&](const Move& move) {
            if (is_a_fault(move) || left == 0) return false;
            --left;
            return true;
          });
          if (from_the_end) std::ranges::reverse(scenario.moves);
        });
      }
    }
  }

  bool accept(Scenario candidate) {
    if (!can_go_on()) return false;
    make_legal(candidate);
    // With fewer or shorter faults a run settles sooner, and each trial is quicker.
    if (candidate.header.settle && !std::exchange(is_first_trial_, false)) {
      candidate.end = std::min(candidate.end, settled_end(candidate));
    }
    if (std::ranges::find(passing_, candidate) != passing_.end()) return false;
    const Trial trial = oracle_(candidate);
    work_left_ -= std::min(work_left_, std::max<std::uint64_t>(trial.work, 1));
    if (!trial.fails_in) {
      if (candidate.moves.size() <= few_moves) passing_.push_back(std::move(candidate));
      return false;
    }
    // Nothing after the failure should matter, but only a trial can tell.
    const bool ends_late = *trial.fails_in < candidate.end;
    best_ = candidate;
    candidate.end = *trial.fails_in;
    if (ends_late) accept(std::move(candidate));
    return true;
  }

  template <class Edit>
  bool attempt(const Edit& edit, std::uint64_t seeds = 1) {
    if (!can_go_on()) return false;
    Scenario candidate = best_;
    edit(candidate);
    if (candidate == best_) return false;
    for (std::uint64_t tried = 0; tried < seeds; ++tried) {
      if (accept(candidate)) return true;
      candidate.header.seed = tried;
    }
    return false;
  }

  // Tries halves of a list, then quarters, down to single items. `list_in` gives null if the list
  // is gone.
  template <class ListIn>
  void remove_chunks(const ListIn& list_in) {
    const auto size = [&] { return list_in(best_) != nullptr ? list_in(best_)->size() : 0; };
    for (std::size_t chunk = std::bit_ceil(size()); chunk > 0; chunk /= 2) {
      if (is_bulky() && chunk < size() / 16) return;
      for (std::size_t from = 0; from < size() && can_go_on();) {
        const bool removed = attempt([&](Scenario& scenario) {
          auto& list = *list_in(scenario);
          list.erase(
              list.begin() + static_cast<std::ptrdiff_t>(from),
              list.begin() + static_cast<std::ptrdiff_t>(std::min(from + chunk, list.size())));
        });
        if (!removed) from += chunk;
      }
    }
  }

  // A move may be needed only for the draws that it causes, or only together with another.
  void remove_stubborn_moves() {
    const std::size_t count = best_.moves.size();
    if (count <= 2 || count > few_moves) return;
    const std::uint64_t seeds = options_.has_short_rounds ? 1 : seeds_to_try;
    const auto without = [](std::size_t first, std::size_t second) {
      return [=](Scenario& scenario) {
        scenario.moves.erase(scenario.moves.begin() + static_cast<std::ptrdiff_t>(second));
        if (first == second) return;
        scenario.moves.erase(scenario.moves.begin() + static_cast<std::ptrdiff_t>(first));
      };
    };
    for (std::size_t second = 0; second < count; ++second) {
      for (std::size_t first = 0; first <= second; ++first) {
        if (attempt(without(first, second), first == second ? seeds : 1)) return;
      }
    }
  }

  // What two crashes do, one can often do alone, at another time and with another reach. No small
  // step leads there, so it guesses.
  void merge_crashes() {
    constexpr std::size_t short_enough = 4;
    constexpr int guesses = 300;
    std::vector<std::size_t> crashes;
    for (std::size_t i = 0; i < best_.moves.size(); ++i) {
      if (std::holds_alternative<Crash>(best_.moves[i].event)) crashes.push_back(i);
    }
    if (options_.has_short_rounds || crashes.size() < 2 || best_.moves.size() <= short_enough)
      return;
    if (best_.moves.size() > few_moves || best_.header.n > few_processes) return;

    Random random(derive_seed("shrink", {best_.header.seed}));
    const auto guess = [&](Scenario& scenario) {
      const std::vector<std::size_t> pair = random.sample(crashes, 2);
      const std::size_t kept = random.below(2);
      Move& crash = scenario.moves[pair[kept]];
      crash.round = static_cast<Round>(random.below(crash.round + 1));
      crash.links()->clear();
      for (ProcessId peer = 0; peer < scenario.header.n; ++peer) {
        if (peer != crash.node() && random.below(2) == 0) crash.links()->push_back({peer});
      }
      scenario.moves.erase(scenario.moves.begin() + static_cast<std::ptrdiff_t>(pair[1 - kept]));
    };
    for (int tried = 0; tried < guesses && !attempt(guess);) ++tried;
  }

  void remove_all_faults() {
    attempt([](Scenario& scenario) {
      std::erase_if(scenario.moves, [](const Move& move) { return move.rumor() == nullptr; });
    });
  }

  // Of hundreds of lost, delayed and duplicated messages, often none matters.
  void remove_kinds_of_fault() {
    if (best_.header.format < 2) return;
    const auto kind_of = [](const Move& move) {
      if (move.link_fault() != nullptr) return static_cast<int>(move.link_fault()->kind);
      if (move.change()) return move.change() <= Liveness::Change::restart ? 5 : 6;
      return -1;
    };
    for (int kind = 0; kind <= 6; ++kind) {
      attempt([&](Scenario& scenario) {
        std::erase_if(scenario.moves, [&](const Move& move) { return kind_of(move) == kind; });
      });
    }
  }

  // A node with a timer sends again and again, so its link is as good as cut for a while.
  void replace_drops_by_cuts() {
    const auto is_a_drop = [](const Move& move) {
      return move.link_fault() != nullptr && move.link_fault()->kind == LinkFault::Kind::drop;
    };
    std::set<ProcessId> senders;
    for (const Move& move : best_.moves) {
      if (is_a_drop(move) && best_.header.format >= 2) senders.insert(move.node());
    }
    for (const ProcessId sender : senders) {
      attempt([&](Scenario& scenario) {
        const auto is_theirs = [&](const Move& move) {
          return is_a_drop(move) && move.node() == sender;
        };
        std::vector<Round> rounds;
        std::set<Link> to;
        for (const Move& move : scenario.moves) {
          if (!is_theirs(move)) continue;
          rounds.push_back(move.round);
          for (const Link& link : move.link_fault()->to) to.insert({link.peer});
        }
        if (rounds.size() < 2) return;
        std::erase_if(scenario.moves, is_theirs);
        const auto length = static_cast<std::uint32_t>(rounds.back() - rounds.front() + 1);
        scenario.moves.push_back(
            {rounds.front(),
             LinkFault{sender, {to.begin(), to.end()}, LinkFault::Kind::cut, length, {sender}}});
      });
    }
  }

  void shorten_link_faults() {
    for (std::size_t i = 0; i < best_.moves.size(); ++i) {
      const auto fault_in = [i](Scenario& scenario) {
        return i < scenario.moves.size() ? scenario.moves[i].link_fault() : nullptr;
      };
      const auto rounds = [&] { return fault_in(best_) != nullptr ? fault_in(best_)->rounds : 0; };
      const auto shorten_by = [&](std::uint32_t step) {
        return step < rounds() && attempt([&](Scenario& s) { fault_in(s)->rounds -= step; });
      };
      if (rounds() > 1) shorten_by(rounds() - 1);
      for (std::uint32_t step = std::bit_floor(rounds()); step >= finest_step(rounds()); step /= 2)
        shorten_by(step);
      remove_chunks(
          [&](Scenario& s) { return fault_in(s) != nullptr ? &fault_in(s)->from : nullptr; });
    }
  }

  // Only to what the user's patterns allow, since any other value might be a false alarm.
  void simplify_inputs() {
    if (options_.inputs.empty()) return;
    std::vector<Value> patterns;
    for (const Move& move : best_.moves) {
      const auto* cue = std::get_if<Cue>(&move.event);
      if (cue != nullptr) patterns.push_back(pattern_of(cue->value, options_.inputs));
    }
    const auto refill = [&](Scenario& scenario) { refill_inputs(scenario.moves, patterns); };
    attempt(refill);
    for (std::size_t i = 0; i < patterns.size() && patterns.size() <= few_moves; ++i) {
      const Value before = patterns[i];
      for (const Value& simpler : options_.inputs) {
        patterns[i] = simpler;
        if (simpler == before || attempt(refill)) break;
        patterns[i] = before;
      }
    }
  }

  void remove_listed_processes() {
    for (std::size_t i = 0; i < best_.moves.size(); ++i) {
      remove_chunks([this, i](Scenario& scenario) {
        Rumor* rumor = i < scenario.moves.size() ? scenario.moves[i].rumor() : nullptr;
        return rumor != nullptr && !options_.has_short_rounds ? &rumor->to : nullptr;
      });
      remove_chunks([i](Scenario& scenario) {
        return i < scenario.moves.size() ? scenario.moves[i].links() : nullptr;
      });
    }
  }

  void remove_params() {
    for (const auto& param : Value::Object(*best_.header.params.get<Value::Object>())) {
      if (options_.pinned_params.find(param.first) != nullptr) continue;
      attempt([&](Scenario& scenario) {
        Value::Object rest = *scenario.header.params.get<Value::Object>();
        std::erase(rest, param);
        scenario.header.params = std::move(rest);
      });
    }
  }

  void remove_processes() {
    for (ProcessId n = 1; n < best_.header.n; n += n < 32 ? 1 : std::bit_floor(n) / 4) {
      Scenario fewer = best_;
      if (compact(fewer, n) && attempt([&](Scenario& s) { s = fewer; }, seeds_to_try)) break;
    }
    for (ProcessId gone = best_.header.n; gone-- > 0 && best_.header.n > 1 && can_go_on();) {
      bool removed = attempt([&](Scenario& s) { remove_process(s, gone, {}); }, seeds_to_try);
      for (ProcessId heir = 0; !removed && best_.header.n <= few_processes && heir < best_.header.n;
           ++heir) {
        removed = heir != gone && attempt([&](Scenario& s) { remove_process(s, gone, heir); });
      }
    }
  }

  // Deadlines often work by powers of two, so those come first, and then ever smaller steps.
  void shorten_deadlines() {
    for (std::size_t i = 0; i < best_.moves.size(); ++i) {
      const auto deadline = [&]() -> Round {
        const Rumor* rumor = i < best_.moves.size() ? best_.moves[i].rumor() : nullptr;
        return rumor != nullptr ? rumor->deadline : 0;
      };
      const auto shorten_to = [&](Round shorter) {
        return attempt([&](Scenario& scenario) { scenario.moves[i].rumor()->deadline = shorter; });
      };
      for (Round power = 1; power < deadline() && !shorten_to(power);) power *= 2;
      for (Round step = deadline() / 2; step > 0; step /= 2) {
        while (step < deadline() && shorten_to(deadline() - step)) {
        }
      }
    }
  }

  // Moves everything from some move on to earlier rounds, or else that move alone.
  void close_gaps() {
    for (std::size_t i = 0; i < best_.moves.size(); ++i) {
      const auto gap = [&]() -> Round {
        if (i >= best_.moves.size()) return 0;
        return best_.moves[i].round - (i == 0 ? 0 : best_.moves[i - 1].round);
      };
      const auto shift = [&](Round by, std::size_t until) {
        return attempt([&](Scenario& scenario) {
          for (std::size_t j = i; j < std::min(until, scenario.moves.size()); ++j) {
            scenario.moves[j].round -= by;
          }
        });
      };
      if (gap() > 0) shift(gap(), best_.moves.size());
      for (auto step = static_cast<Round>(std::bit_floor<std::uint64_t>(gap()));
           step >= finest_step(gap()); step /= 2) {
        if (step <= gap() && !shift(step, best_.moves.size())) shift(step, i + 1);
      }
    }
  }

  void shorten_data() {
    constexpr std::size_t readable = 32;
    std::set<Bytes> distinct;
    Scenario shorter = best_;
    for (Move& move : shorter.moves) {
      if (move.rumor() == nullptr) continue;
      Bytes& data = move.rumor()->data;
      data.resize(std::min(data.size(), readable));
      if (!distinct.insert(data).second) return;
    }
    attempt([&](Scenario& scenario) { scenario = shorter; });
  }

  Scenario best_;
  std::vector<Scenario> passing_;  // the small ones, which later passes would try again
  const Oracle& oracle_;
  const ShrinkOptions& options_;
  std::uint64_t work_left_;
  bool is_first_trial_ = true;
};

}  // namespace

Scenario shrink(Scenario failing, const Oracle& oracle, const ShrinkOptions& options) {
  return Shrinker(std::move(failing), oracle, options).run();
}

}  // namespace hearsay
