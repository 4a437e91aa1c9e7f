// Boolean resolution of a conflict, back to the first point where one literal of its level is left.
#pragma once

#include "ksmt/calculus/conflict.hpp"
#include "ksmt/calculus/watched_clauses.hpp"
#include "ksmt/support/tuning.hpp"

namespace ksmt::detail {

class Analysis {
 public:
  Analysis(const Atoms& atoms, WatchedClauses& clauses) : atoms_(atoms), clauses_(clauses) {}

  /// The literals of the highest level come first. There are several only if a rational decision evaluated them all.
  Resolvent resolve(std::span<const Literal> conflict, const TrailPart auto& trail, std::uint64_t now) {
    marks_.resize(atoms_.booleans());
    std::uint32_t top = 0;
    for (const Literal l : conflict) top = std::max(top, trail.level(l.variable()));
    Resolvent result;
    std::vector<Literal> lower;
    std::size_t open = 0;
    const auto meet = [&](Literal l) {
      const std::uint32_t level = trail.level(l.variable());
      if (level == 0 || marks_[l.number()] != Mark::unseen) return;
      mark(l, Mark::implied);
      result.involved.push_back(l.variable());
      if (level < top) {
        lower.push_back(l);
      } else if (trail.cause(l.variable()).type == Cause::Type::evaluation) {
        result.literals.push_back(l);
      } else {
        ++open;
      }
    };
    for (const Literal l : conflict) meet(l);
    for (std::size_t i = trail.size(); open > 0;) {
      const Variable b = trail[--i];
      if (b.is_real() || marks_[b.number()] == Mark::unseen || trail.level(b) != top) continue;
      const Cause cause = trail.cause(b);
      if (cause.type == Cause::Type::evaluation) continue;
      if (--open == 0 && result.literals.empty()) {
        result.literals.emplace_back(b, trail.is_false(Literal(b)));
        break;
      }
      if (cause.type == Cause::Type::clause) clauses_.header(cause.index).last_used = now;
      for (const Literal l : antecedents(cause)) meet(l);
    }
    for (const Literal l : lower) {
      if (!is_redundant(l, trail, 0)) result.literals.push_back(l);
    }
    unmark();
    return result;
  }

  /// The decisions that make the literal false.
  std::vector<Literal> blame(Literal failed, const TrailPart auto& trail) {
    marks_.resize(atoms_.booleans());
    std::vector<Literal> decisions;
    mark(failed, Mark::implied);
    for (std::size_t next = 0; next < marked_.size();) {
      const Literal l = marked_[next++];
      if (trail.level(l.variable()) == 0) continue;
      if (trail.cause(l.variable()).type == Cause::Type::decision) decisions.push_back(!l);
      for (const Literal before : antecedents(trail.cause(l.variable()))) {
        if (marks_[before.number()] == Mark::unseen) mark(before, Mark::implied);
      }
    }
    unmark();
    return decisions;
  }

 private:
  enum class Mark : std::uint8_t { unseen, implied, needed };

  void mark(Literal l, Mark mark);
  void unmark();

  /// The false literals that forced a literal, perhaps with that literal itself. Valid until the next call.
  std::span<const Literal> antecedents(Cause cause);

  /// Whether the other literals of the resolvent being false makes this one false too.
  bool is_redundant(Literal l, const TrailPart auto& trail, int depth) {
    const Cause cause = trail.cause(l.variable());
    if (depth > tuning::deepest_minimisation || cause.type == Cause::Type::decision ||
        cause.type == Cause::Type::evaluation)
      return false;
    for (const Literal before : antecedents(cause)) {
      if (before.number() == l.number() || trail.level(before.variable()) == 0) continue;
      if (marks_[before.number()] == Mark::unseen) {
        mark(before, is_redundant(before, trail, depth + 1) ? Mark::implied : Mark::needed);
      }
      if (marks_[before.number()] == Mark::needed) return false;
    }
    return true;
  }

  const Atoms& atoms_;
  WatchedClauses& clauses_;
  std::vector<Mark> marks_;
  std::vector<Literal> marked_;
  Literal single_;
};

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/calculus/analysis.ipp"
#endif
