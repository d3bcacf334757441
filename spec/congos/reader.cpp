#include "spec/congos/reader.hpp"

#include <utility>

namespace hearsay::congos::pipeline {

void Reader::start_round() {
  fragments_.clear();
  fragments_in_.clear();
  places_.clear();
  body_ = nullptr;
}

const Contents& Reader::read(const Body& body) {
  if (std::exchange(body_, &body) == &body) return contents_;
  contents_.for_group.clear();
  contents_.for_destination.clear();
  contents_.whole.clear();
  found_.clear();
  use_ = Use::unknown;
  body.describe(*this);
  return contents_;
}

void Reader::begin_object() {
  if (is_at(Key::fragments) && !fragment_depth_) {
    fragment_depth_ = path_.size();
    found_.push_back(fragments_.size());
    fragments_.emplace_back();
  }
  path_.push_back(Key::other);
}

void Reader::end_object() {
  path_.pop_back();
  if (fragment_depth_ == path_.size()) fragment_depth_.reset();
  if (path_.size() != 1) return;

  // A part ends. Only now is its service sure to be known, since fields may come in any order.
  if (use_ == Use::for_group || use_ == Use::for_destination) {
    auto& list = use_ == Use::for_group ? contents_.for_group : contents_.for_destination;
    list.insert(list.end(), found_.begin(), found_.end());
  }
  found_.clear();
  use_ = Use::unknown;
}

// Not a table, since a comparison with a literal takes no call and this runs for every field.
Reader::Key Reader::key_named(std::string_view name) {
  using namespace std::string_view_literals;
  if (name == "service"sv) return Key::service;
  if (name == "fragments"sv) return Key::fragments;
  if (name == "id"sv) return Key::id;
  if (name == "partition"sv) return Key::partition;
  if (name == "group"sv) return Key::group;
  if (name == "share"sv) return Key::share;
  return name == "data"sv ? Key::data : Key::other;
}

BodyVisitor& Reader::key(std::string_view name) {
  path_.back() = key_named(name);
  return *this;
}

void Reader::integer(std::int64_t value) {
  if (!fragment_depth_) return;
  SentFragment& fragment = fragments_.back();
  if (is_at(Key::id)) fragment.id.push_back(value);
  if (is_at(Key::partition)) fragment.partition = value;
  if (is_at(Key::group)) fragment.group = value;
}

void Reader::string(std::string_view text) {
  if (is_at(Key::service)) {
    if (text == "proxy" || text == "group") use_ = Use::for_group;
    if (text == "distribution") use_ = Use::for_destination;
    if (text == "all") use_ = Use::hits_only;
  } else if (is_at(Key::share) || is_at(Key::data)) {
    if (const std::optional<Bytes> data = from_hex(text)) bytes(*data);
  }
}

void Reader::bytes(ByteView data) {
  if (is_at(Key::share) && fragment_depth_)
    fragments_.back().share.assign(data.begin(), data.end());
  if (is_at(Key::data)) contents_.whole.emplace_back(data.begin(), data.end());
}

void Reader::shared(const Body& part) {
  if (use_ == Use::hits_only) return;
  if (const auto* known = fragments_in_.find(&part)) {
    found_.insert(found_.end(), places_.data() + known->first, places_.data() + known->second);
    return;
  }
  const bool is_inside_a_part = path_.size() > 1;
  const auto before = static_cast<std::ptrdiff_t>(found_.size());
  part.describe(*this);
  if (!is_inside_a_part) return;
  const std::size_t first = places_.size();
  places_.insert(places_.end(), found_.begin() + before, found_.end());
  fragments_in_.try_add(&part, {first, places_.size()});
}

}  // namespace hearsay::congos::pipeline
