#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "spec/hash_index.hpp"
#include "spec/monitor.hpp"
#include "spec/process_set.hpp"
#include "spec/secrecy/piece.hpp"

namespace hearsay::secrecy {

using PieceId = std::uint32_t;
using RumorIndex = std::uint32_t;

// A set of processes that stays small where n is huge and the set is not.
class Audience {
 public:
  bool contains(ProcessId process) const {
    return few_.empty() ? many_.contains(process) : std::ranges::binary_search(few_, process);
  }
  // Whether it is new.
  bool insert(ProcessId process, ProcessId n) {
    if (contains(process)) return false;
    add(process, n);
    return true;
  }
  // Whether any is new. They must be so many that a bit set suits them.
  bool insert_many(const ProcessSet& processes);

  // In ascending order.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (const ProcessId process : few_) visit(process);
    many_.for_each(visit);
  }

 private:
  void add(ProcessId process, ProcessId n);
  void become_many();

  std::vector<ProcessId> few_;  // one of the two is empty
  ProcessSet many_;
  bool is_many_ = false;
};

// The messages of one sender and round that carried the same pieces.
struct Sending {
  Round round = 0;
  ProcessId from = 0;
  ProcessId first_to = 0;
  bool exposes_sender = false;
  std::vector<ProcessId> exposed;  // recipients, ascending
  BodyPtr body;                    // of the first of them; null once a run has kept enough
};

struct PieceRecord {
  Piece piece;
  ProcessId maker = 0;  // who sent it first
  Round made = 0;       // the round of that message
  Audience exposed;
  std::vector<std::uint32_t> sendings;  // only those that exposed it to someone new
  // It is searched for data, but can be no share: it is text that holds other pieces, or a guess.
  bool is_no_share = false;
};

struct Secret {
  ProcessId source = 0;
  Round injected = 0;
  Rumor rumor;
  bool source_crashed = false;  // before the deadline

  Round due() const { return injected + rumor.deadline; }
  bool is_insider(ProcessId process) const { return process == source || rumor.is_for(process); }
};

struct DeliveryRecord {
  RumorIndex rumor;
  ProcessId node;
  Round round;
};

// All that the secrecy monitors keep of a run: the rumors, and each distinct piece with who was
// first exposed to it when.
class Ledger {
 public:
  explicit Ledger(ProcessId processes) : n(processes) {}

  PieceId intern(const Piece& piece, ProcessId sender, Round round);
  void expose(std::span<const PieceId> carried, const Sending& sending);

  // The first message that exposed the piece to the process, without the piece.
  std::optional<Exhibit> first_exposure(PieceId id, ProcessId process) const;

  // Those bodies that are kept and may be the exhibit's.
  std::vector<BodyPtr> bodies_of(const Exhibit& exhibit) const;
  std::optional<PieceId> find(const Piece& piece) const;

  ProcessId n;
  Round last_round = -1;
  std::vector<Secret> secrets;
  std::vector<DeliveryRecord> deliveries;  // by destinations other than the source
  std::vector<PieceRecord> pieces;         // in the order made

 private:
  std::optional<PieceId> find(const Piece& piece, std::size_t hash) const;

  HashIndex by_hash_;
  std::vector<Sending> sendings_;
};

}  // namespace hearsay::secrecy
