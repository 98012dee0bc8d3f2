// A set of tiers that gives them back in order.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "espalier/core/graph/graph.h"
#include "espalier/core/support/bits.h"

namespace espalier::internal {

// A bit set, with a heap of its words that are not zero. Most work moves from a tier to its
// neighbour, which is in the same word and needs no heap.
class TierHeap {
 public:
  explicit TierHeap(std::size_t tier_count) : bits_(tier_count / 64 + 1) {}

  void Push(TierId tier) {
    const std::uint32_t word = tier / 64;
    if (word != top_ && bits_[word] == 0) [[unlikely]]
      Admit(word);
    bits_[word] |= Bit(tier);
  }
  // Takes out the highest number and calls visit(it), which may push more, until none is left
  // or `visit` returns false.
  void Drain(auto visit) {
    while (bits_[top_] != 0 || Descend()) {
      // Counting down lets the processor start on the next tier before this one is done.
      const std::uint32_t word = top_;
      std::uint32_t bit = HighestBit(bits_[word]);
      do {
        bits_[word] ^= Bit(bit);
        if (!visit(64 * word + bit)) return;
      } while (bit-- > 0 && bits_[word] >> bit == 1 && top_ == word);
    }
  }
  void Clear() {
    bits_[top_] = 0;
    for (const std::uint32_t word : lower_) bits_[word] = 0;
    lower_.clear();
  }

 private:
  [[gnu::noinline]] void Admit(std::uint32_t word) {
    if (word > top_) {
      std::swap(word, top_);
      if (bits_[word] == 0) return;
    }
    lower_.push_back(word);
    std::push_heap(lower_.begin(), lower_.end());
  }

  bool Descend() {
    if (lower_.empty()) return false;
    std::pop_heap(lower_.begin(), lower_.end());
    top_ = lower_.back();
    lower_.pop_back();
    return true;
  }

  std::vector<Word> bits_;
  std::uint32_t top_ = 0;             // no later word has a bit
  std::vector<std::uint32_t> lower_;  // the other words that have one
};

}  // namespace espalier::internal
