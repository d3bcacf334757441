#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

namespace hearsay {

// An endless row of words, which are zero outside one window. A window of up to four words
// allocates nothing, wherever it lies.
class WordWindow {
 public:
  WordWindow() = default;
  WordWindow(const WordWindow& other)
      : store_(other.store_), first_(other.first_), count_(other.count_) {
    if (is_on_heap()) store_.heap = copy_of(other.store_.heap, count_);
  }
  WordWindow(WordWindow&& other) noexcept { swap(other); }
  WordWindow& operator=(WordWindow other) noexcept {
    swap(other);
    return *this;
  }
  ~WordWindow() {
    if (is_on_heap()) delete[] store_.heap.words;
  }

  // The window's first index, and the one after its last.
  std::size_t first() const { return first_; }
  std::size_t end() const { return std::size_t{first_} + count_; }

  std::uint64_t operator[](std::size_t i) const {
    return i - first_ < count_ ? data()[i - first_] : 0;
  }
  // The words from `i` to the end of the window, in which `i` must lie.
  const std::uint64_t* from(std::size_t i) const { return data() + (i - first_); }
  std::uint64_t* from(std::size_t i) {
    return (is_on_heap() ? store_.heap.words : store_.near.data()) + (i - first_);
  }

  // Makes the window hold these indices too. There must be at least one.
  void cover(std::size_t first, std::size_t end) {
    if (count_ == 0 && end - first <= near_words) {
      first_ = static_cast<std::uint32_t>(first);
      count_ = static_cast<std::uint32_t>(end - first);
    } else if (first < first_ || end > this->end()) {
      widen(first, end);
    }
  }

 private:
  static constexpr std::size_t near_words = 4;

  struct Heap {
    std::uint64_t* words;
    std::size_t room;
  };
  // The words past the count are zero in either.
  union Store {
    std::array<std::uint64_t, near_words> near{};
    Heap heap;
  };

  static Heap copy_of(const Heap& heap, std::size_t count);
  void widen(std::size_t first, std::size_t end);

  bool is_on_heap() const { return count_ > near_words; }
  const std::uint64_t* data() const {
    return is_on_heap() ? store_.heap.words : store_.near.data();
  }
  void swap(WordWindow& other) noexcept {
    std::swap(store_, other.store_);
    std::swap(first_, other.first_);
    std::swap(count_, other.count_);
  }

  Store store_{};
  std::uint32_t first_ = 0;  // 0 on the heap, so that the window grows only at its end
  std::uint32_t count_ = 0;
};

}  // namespace hearsay
