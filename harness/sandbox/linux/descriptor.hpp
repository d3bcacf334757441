#pragma once

#include <utility>

#include <poll.h>
#include <unistd.h>

namespace hearsay::sandbox {

// An open file of hearsay's own, or none.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(long number) : number_(static_cast<int>(number)) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }

  int get() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }

  // Those of the events that it is ready for now, and any error or hang-up.
  short ready_for(short events) const {
    pollfd one{number_, events};
    return poll(&one, 1, 0) > 0 ? one.revents : short{0};
  }

 private:
  int number_ = -1;
};

}  // namespace hearsay::sandbox
