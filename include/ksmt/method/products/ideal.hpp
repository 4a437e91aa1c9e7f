// Polynomials modulo equations: Buchberger's algorithm, one pair at a time, which remembers how each member came about.
// FLINT's reduction would not do: a remainder can have millions of terms, and nothing interrupts FLINT on the way.
#pragma once

#include <algorithm>
#include <map>
#include <numeric>
#include <vector>

#include "ksmt/number/arithmetic.hpp"
#include "ksmt/support/effort.hpp"

namespace ksmt::detail {

/// The total degree, and then the exponent of each variable.
using Exponents = std::vector<std::int16_t>;

/// The graded reverse lexicographic order, greatest first.
struct GreaterMonomial {
  bool operator()(const Exponents& a, const Exponents& b) const {
    return a[0] != b[0] ? a[0] > b[0] : std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());
  }
};

using Sparse = std::map<Exponents, Rational, GreaterMonomial>;

inline Exponents shifted(Exponents a, const Exponents& b, int sign) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] = static_cast<std::int16_t>(a[i] + sign * b[i]);
  return a;
}

/// total += a b.
[[gnu::noinline]] inline void add_product(Sparse& total, const Sparse& a, const Sparse& b, Effort& effort) {
  for (const auto& [m, c] : a) {
    effort.spend(b.size() * (25 + m.size() / 2 + c.bits() / 4));
    for (const auto& [n, d] : b) {
      const auto entry = total.try_emplace(shifted(m, n, 1)).first;
      if ((entry->second += c * d).is_zero()) total.erase(entry);
    }
  }
  if (total.size() > 20'000) throw TooHard();
}

class Ideal {
 public:
  /// Multiples of members, by their positions.
  using Combination = std::map<std::size_t, Sparse>;

  explicit Ideal(Effort& effort) : effort_(effort) {}

  [[nodiscard]] std::size_t size() const { return members_.size(); }

  /// Before the first step. The equations are the first members.
  void add(Sparse equation) { add(std::move(equation), {}); }

  /// Adds multiples of members to p, and to `used`, until no leading monomial divides any of its own.
  [[gnu::cold]] Sparse reduced(Sparse p, Combination* used = nullptr) {
    for (auto term = p.begin(); term != p.end();) {
      const Exponents m = term->first;
      effort_.spend(members_.size());
      const auto divides = [&](const Member& f) {
        return std::equal(m.begin(), m.end(), lead(f).begin(), std::greater_equal<>());
      };
      if (const auto f = std::find_if(members_.rbegin(), members_.rend(), divides); f != members_.rend()) {
        const Sparse factor{{shifted(m, lead(*f), -1), -term->second / f->polynomial.begin()->second}};
        add_product(p, factor, f->polynomial, effort_);
        if (used != nullptr) (*used)[size_of(members_.rend() - f - 1)][factor.begin()->first] += factor.begin()->second;
      }
      term = p.upper_bound(m);
    }
    return p;
  }

  /// Takes the next pair, if there is one up to that degree.
  [[gnu::cold]] bool step(int degree) {
    if (pairs_.empty() || pairs_.begin()->first[0] > degree) return false;
    const auto [common, pair] = *pairs_.begin();
    pairs_.erase(pairs_.begin());
    if (is_needless(common, pair)) return true;
    Combination used;
    Sparse p;
    for (const std::size_t k : {pair.first, pair.second}) {
      used[k] = {{shifted(common, lead(members_[k]), -1),
                  (k == pair.first ? 1 : -1) / members_[k].polynomial.begin()->second}};
      add_product(p, used[k], members_[k].polynomial, effort_);
    }
    p = reduced(std::move(p), &used);
    if (!p.empty()) add(std::move(p), std::move(used));
    return true;
  }

  /// The same sum, of the equations alone. Returns false where that is too long: the factors then mean nothing, but
  /// the equations are still those that the sum rests on.
  [[gnu::cold]] bool unfold(Combination& used) {
    bool is_short = true;
    while (!used.empty() && !members_[used.rbegin()->first].origin.empty()) {
      const auto last = used.extract(std::prev(used.end()));
      for (const auto& [k, factor] : members_[last.key()].origin) {
        Sparse& total = used[k];
        is_short = is_short && total.size() + last.mapped().size() * factor.size() < 10'000;
        if (is_short) add_product(total, last.mapped(), factor, effort_);
      }
    }
    return is_short;
  }

 private:
  struct Member {
    Sparse polynomial;
    Combination origin;
  };

  static const Exponents& lead(const Member& f) { return f.polynomial.begin()->first; }

  /// The least common multiple.
  static Exponents multiple_of(Exponents a, const Exponents& b) {
    std::transform(a.begin(), a.end(), b.begin(), a.begin(), [](auto m, auto n) { return std::max(m, n); });
    a[0] = static_cast<std::int16_t>(std::accumulate(a.begin() + 1, a.end(), 0));
    return a;
  }

  /// Buchberger's chain criterion: a third member links the two by smaller multiples.
  [[nodiscard]] bool is_needless(const Exponents& common, std::pair<std::size_t, std::size_t> pair) const {
    effort_.spend(2 * members_.size());
    return std::any_of(members_.begin(), members_.end(), [&](const Member& f) {
      return std::equal(common.begin(), common.end(), lead(f).begin(), std::greater_equal<>()) &&
             multiple_of(lead(f), lead(members_[pair.first])) != common &&
             multiple_of(lead(f), lead(members_[pair.second])) != common;
    });
  }

  void add(Sparse p, Combination origin) {
    if (members_.size() > 400) throw TooHard();
    const Member& added = members_.emplace_back(Member{std::move(p), std::move(origin)});
    for (std::size_t k = 0; k + 1 < members_.size(); ++k) {
      Exponents common = multiple_of(lead(added), lead(members_[k]));
      if (common[0] < lead(added)[0] + lead(members_[k])[0])
        pairs_.emplace(std::move(common), std::pair(k, members_.size() - 1));
    }
  }

  Effort& effort_;
  std::vector<Member> members_;
  std::multimap<Exponents, std::pair<std::size_t, std::size_t>>
      pairs_;  // by the least common multiple, if it is no product
};

}  // namespace ksmt::detail
