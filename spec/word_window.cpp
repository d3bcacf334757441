#include "spec/word_window.hpp"

#include <algorithm>

namespace hearsay {

WordWindow::Heap WordWindow::copy_of(const Heap& heap, std::size_t count) {
  const Heap copy{new std::uint64_t[count], count};
  std::copy_n(heap.words, count, copy.words);
  return copy;
}

void WordWindow::widen(std::size_t first, std::size_t end) {
  if (count_ > 0) {
    first = std::min(first, this->first());
    end = std::max(end, this->end());
  }
  if (is_on_heap() && end <= store_.heap.room) {
    count_ = static_cast<std::uint32_t>(end);
    return;
  }
  WordWindow wider;
  if (end - first > near_words) {
    const std::size_t room = std::max(end, std::size_t{count_} + count_ / 2);
    wider.store_.heap = {new std::uint64_t[room](), room};
    first = 0;
  }
  wider.first_ = static_cast<std::uint32_t>(first);
  wider.count_ = static_cast<std::uint32_t>(end - first);
  if (count_ > 0) std::copy_n(data(), count_, wider.from(first_));
  swap(wider);
}

}  // namespace hearsay
