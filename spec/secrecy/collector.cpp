#include "spec/secrecy/collector.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "spec/secrecy/encodings.hpp"
#include "spec/secrecy/fields.hpp"
#include "spec/secrecy/layers.hpp"

namespace hearsay::secrecy {
namespace {

// Bodies are kept only to name a witness's fields, and a counterexample is small.
constexpr std::uint64_t most_kept_bytes = std::uint64_t{1} << 20;

constexpr std::uint64_t decimal_digits(std::uint64_t number) {
  std::uint64_t digits = 1;
  for (; number >= 10; number /= 10) ++digits;
  return digits;
}

}  // namespace

void Collector::set_lengths(std::size_t least, std::size_t shortest_data) {
  least_ = least;
  shortest_data_ = shortest_data;
}

const std::vector<std::uint64_t>& Collector::collect(Round round,
                                                     std::span<const Message> messages) {
  round_ = round;
  readings_.clear();
  pieces_.clear();
  reading_of_part_.clear();
  unread_by_message_.clear();

  const Body* last_body = nullptr;
  std::size_t own_reading = 0;
  for (const Message& message : messages) {
    if (message.from != sender_) enter_groups();
    sender_ = message.from;
    if (std::exchange(last_body, message.body.get()) != message.body.get()) {
      outermost_parts_.clear();
      own_reading = read(*message.body, /*is_part=*/false);
    }
    add_to_group(own_reading, message);
    for (const std::size_t part : outermost_parts_) add_to_group(part, message);
    unread_by_message_.push_back(readings_[own_reading].unread);
  }
  enter_groups();
  return unread_by_message_;
}

// A part's reading has all the pieces within it. A whole body's leaves out those of its parts.
std::size_t Collector::read(const Body& body, bool is_part) {
  const std::uint64_t outer_unread = std::exchange(unread_, 0);
  const std::size_t outer_found = found_.size();
  depth_in_parts_ += is_part ? 1 : 0;
  body.describe(*this);
  depth_in_parts_ -= is_part ? 1 : 0;

  readings_.push_back({pieces_.size(), found_.size() - outer_found, unread_});
  const std::span<const PieceId> found = std::span(found_).subspan(outer_found);
  pieces_.insert(pieces_.end(), found.begin(), found.end());
  found_.resize(outer_found);
  unread_ = outer_unread;
  return readings_.size() - 1;
}

void Collector::shared(const Body& part) {
  const std::size_t* known = reading_of_part_.find(&part);
  const std::size_t index =
      known != nullptr ? *known : reading_of_part_.try_add(&part, read(part, /*is_part=*/true));
  const Reading& reading = readings_[index];
  unread_ += reading.unread;
  if (depth_in_parts_ == 0) {
    outermost_parts_.push_back(index);
  } else {
    const auto within = std::span(pieces_).subspan(reading.first_piece, reading.piece_count);
    found_.insert(found_.end(), within.begin(), within.end());
  }
}

void Collector::add_to_group(std::size_t reading, const Message& message) {
  if (readings_[reading].piece_count == 0) return;
  std::uint32_t& index = readings_[reading].group;
  if (index == no_group) {
    index = group_count_++;
    if (index == groups_.size()) groups_.emplace_back();
    Group& group = groups_[index];
    group.reading = reading;
    group.sending.round = round_;
    group.sending.from = message.from;
    group.sending.first_to = message.to;
    group.sending.exposes_sender = exposure_ == Exposure::held;
    group.sending.exposed.clear();
    kept_bytes_ +=
        256 + readings_[reading].unread + shortest_data_ * readings_[reading].piece_count;
    group.sending.body = kept_bytes_ <= most_kept_bytes ? message.body : nullptr;
  }
  if (!message.lost || exposure_ == Exposure::sent) {
    groups_[index].sending.exposed.push_back(message.to);
  }
}

void Collector::enter_groups() {
  for (Group& group : std::span(groups_).first(std::exchange(group_count_, 0))) {
    Reading& reading = readings_[group.reading];
    reading.group = no_group;
    if (!std::ranges::is_sorted(group.sending.exposed)) std::ranges::sort(group.sending.exposed);
    ledger_.expose(std::span(pieces_).subspan(reading.first_piece, reading.piece_count),
                   group.sending);
  }
}

void Collector::add_layers(std::string_view text) {
  for_each_layer(text, shortest_data_, [&](const Layer& layer) {
    if (layer.is_a_guess && part_finder_.parts_in(layer.piece).empty()) return;
    const std::size_t known = ledger_.pieces.size();
    found_.push_back(ledger_.intern(layer.piece, sender_, round_));
    if (found_.back() < known) return;
    ledger_.pieces.back().is_no_share = layer.is_a_guess || is_mostly_text(layer.piece.bits);
  });
}

// Most strings are one piece, which comes many times and is searched for layers once.
void Collector::add_layers_of(PieceId piece, bool is_new, std::string_view text) {
  if (is_new) {
    const std::size_t before = found_.size();
    add_layers(text);
    if (found_.size() == before) return;
    const auto layers = std::span(found_).subspan(before);
    layers_of_[piece].assign(layers.begin(), layers.end());
    ledger_.pieces[piece].is_no_share = std::ranges::any_of(layers, [&](PieceId inner) {
      const PieceRecord& record = ledger_.pieces[inner];
      return !record.is_no_share && record.piece.bytes() >= shortest_data_;
    });
  } else if (const auto layers = layers_of_.find(piece); layers != layers_of_.end()) {
    found_.insert(found_.end(), layers->second.begin(), layers->second.end());
  }
}

void Collector::begin_array() {
  is_in_a_list_ = true;
  list_bytes_.clear();
  list_text_.clear();
}

void Collector::end_array() {
  if (!std::exchange(is_in_a_list_, false)) return;
  if (list_text_.size() >= long_value_chars) add_layers(list_text_);
  // Lists of processes are common, and are no bytes.
  if (list_bytes_.size() < least_part_bytes || std::ranges::is_sorted(list_bytes_)) return;
  piece_.assign(list_bytes_);
  const bool may_be_a_share =
      list_bytes_.size() >= least_ && std::ranges::max(list_bytes_) >= std::min(ledger_.n, 128U);
  if (may_be_a_share || !part_finder_.parts_in(piece_).empty()) {
    found_.push_back(ledger_.intern(piece_, sender_, round_));
  }
}

BodyVisitor& Collector::key(std::string_view name) {
  is_in_a_list_ = false;
  string(name);
  return *this;
}

void Collector::integer(std::int64_t value) {
  const auto bits = static_cast<std::uint64_t>(value);
  unread_ += value < 0 ? 1 + decimal_digits(0 - bits) : decimal_digits(bits);
  is_in_a_list_ = is_in_a_list_ && value >= -128 && value <= 255;
  if (is_in_a_list_) list_bytes_.push_back(static_cast<std::uint8_t>(value));
}

void Collector::processes(const ProcessSet& set) {
  for (std::size_t i = set.first_word(); i < set.words(); ++i) {
    const std::uint64_t word = set.word(i);
    if (word == 0) continue;
    // The 64 numbers of a word have at most two lengths.
    const std::uint64_t digits = decimal_digits(64 * i);
    std::uint64_t first_longer = 1;
    for (std::uint64_t place = 0; place < digits; ++place) first_longer *= 10;
    unread_ += digits * std::popcount(word);
    if (first_longer < 64 * (i + 1)) unread_ += std::popcount(word >> (first_longer - 64 * i));
  }
}

void Collector::string(std::string_view text) {
  unread_ += text.size();
  const std::size_t most_bytes = text.size() * 3 / 4;
  longest_dropped_ = std::max(longest_dropped_, std::min(most_bytes, least_ - 1));
  if (is_in_a_list_ && text.size() < long_value_chars) list_text_.append(text) += ',';
  if (most_bytes < least_ && text.size() < long_value_chars) return;

  const std::size_t known = ledger_.pieces.size();
  const std::vector<Stretch> stretches = find_stretches(text, least_, shortest_data_);
  std::size_t read_up_to = 0;
  for (const Stretch& stretch : stretches) {
    piece_.assign(text, stretch);
    found_.push_back(ledger_.intern(piece_, sender_, round_));
    const std::size_t end = stretch.start + stretch.length;
    if (stretch.bytes() >= shortest_data_ && end > read_up_to) {
      unread_ -= end - std::max(stretch.start, read_up_to);
      read_up_to = end;
    }
  }
  if (text.size() < long_value_chars) return;
  if (stretches.size() == 1 && stretches[0].length == text.find_last_not_of('=') + 1) {
    add_layers_of(found_.back(), found_.back() >= known, text);
  } else {
    add_layers(text);
  }
}

void Collector::bytes(ByteView data) {
  if (data.size() < std::max(least_, shortest_data_)) {
    string(to_hex(data));
    return;
  }
  longest_dropped_ = std::max(longest_dropped_, least_ - 1);
  piece_.assign(data);
  const std::size_t known = ledger_.pieces.size();
  found_.push_back(ledger_.intern(piece_, sender_, round_));
  const bool is_new = found_.back() >= known && may_have_layers(data);
  add_layers_of(found_.back(), is_new, is_new ? to_hex(data) : "");
}

}  // namespace hearsay::secrecy
