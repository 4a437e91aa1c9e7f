// An arena of clauses with two watched literals each, and unit propagation over it.
#pragma once

#include "ksmt/calculus/trail.hpp"

namespace ksmt::detail {

class WatchedClauses {
 public:
  enum class Source : std::uint8_t { input, lemma, learnt };

  struct Header {
    std::uint32_t first;  // in the arena
    std::uint32_t size;
    std::uint32_t glue;  // the number of levels among its literals when it was learnt
    Source source;
    std::uint64_t last_used;
  };

  void reserve(std::size_t booleans, Budget& budget) {
    while (watches_.size() < 2 * booleans) {
      budget.spend(1);
      watches_.push_back({});
    }
  }

  [[nodiscard]] std::size_t size() const { return headers_.size(); }
  [[nodiscard]] std::size_t bytes() const { return (sizeof(Header) + 2 * sizeof(Watch)) * size() + 4 * arena_.size(); }
  Header& header(std::uint32_t clause) { return headers_[clause]; }
  [[nodiscard]] std::span<const Literal> literals(std::uint32_t clause) const {
    return std::span(arena_).subspan(headers_[clause].first, headers_[clause].size);
  }

  /// Watches the first two literals.
  std::uint32_t add(std::span<const Literal> literals, Source source, std::uint32_t glue, std::uint64_t now) {
    const auto clause = static_cast<std::uint32_t>(headers_.size());
    const Header header{static_cast<std::uint32_t>(arena_.size()), static_cast<std::uint32_t>(literals.size()), glue,
                        source, now};
    headers_.push_back(header);
    arena_.insert(arena_.end(), literals.begin(), literals.end());
    watches_[literals[0].index()].push_back({literals[1], clause, header.first, header.size});
    watches_[literals[1].index()].push_back({literals[0], clause, header.first, header.size});
    return clause;
  }

  /// Pushes what follows from a literal having become false. Returns a false clause, or `absent`.
  std::uint32_t propagate(Literal falsified, TrailPart auto& trail, Budget& budget) {
    std::vector<Watch>& list = watches_[falsified.index()];
    budget.record(2 + list.size());
    std::uint32_t conflict = absent;
    std::size_t kept = 0;
    for (Watch watch : list) {
      if (conflict == absent && !trail.is_true(watch.blocker)) {
        if (watch.size > 2 && rewatch(watch, falsified, trail)) continue;
        if (trail.is_false(watch.blocker)) {
          conflict = watch.clause;
        } else if (!trail.is_true(watch.blocker)) {
          trail.push(watch.blocker, {Cause::Type::clause, watch.clause}, trail.level());
        }
      }
      list[kept++] = watch;
    }
    list.resize(kept);
    return conflict;
  }

 private:
  struct Watch {
    Literal blocker;  // some other literal of the clause: while it is true, the clause needs no visit
    std::uint32_t clause;
    std::uint32_t first;
    std::uint32_t size;
  };

  /// Makes the other watched literal the blocker, and moves this watch if a literal is free to take it.
  bool rewatch(Watch& watch, Literal falsified, const TrailPart auto& trail) {
    const std::span<Literal> literals = std::span(arena_).subspan(watch.first, watch.size);
    if (literals[0] == falsified) std::swap(literals[0], literals[1]);
    watch.blocker = literals[0];
    if (trail.is_true(watch.blocker)) return false;
    for (Literal& candidate : literals.subspan(2)) {
      if (trail.is_false(candidate)) continue;
      std::swap(candidate, literals[1]);
      watches_[literals[1].index()].push_back(watch);
      return true;
    }
    return false;
  }

  Table<Header> headers_;
  std::vector<Literal> arena_;
  Table<std::vector<Watch>> watches_;  // by literal
};

}  // namespace ksmt::detail
