// The irreducible polynomials of a covering, each kept once, with the parts of McCallum's projection of them.
#pragma once

#include <deque>
#include <map>
#include <set>

#include "ksmt/number/number_field.hpp"

namespace ksmt::detail {

/// The level of a polynomial is its last variable. Projections are by that variable, and come as their factors.
class Projection {
 public:
  using Id = std::size_t;
  using Ids = std::set<Id>;

  struct Product {
    int sign;
    std::vector<std::pair<Id, long>> powers;
  };

  Projection(const Ring& ring, Effort& effort) : ring_(ring), effort_(effort) {}

  [[nodiscard]] const Multivariate& operator[](Id p) const { return entries_[p].polynomial; }
  [[nodiscard]] std::size_t level(Id p) const { return entries_[p].level; }
  [[nodiscard]] long degree(Id p) const { return (*this)[p].degree(level(p)); }

  [[gnu::cold]] Product factor(const Multivariate& p) {
    spend_at_once(effort_, p.factoring_work());
    Multivariate::Factors found = p.factors();
    Product product{found.sign, {}};
    for (auto& [base, exponent] : found.powers) product.powers.emplace_back(intern(std::move(base)), exponent);
    return product;
  }

  /// The discriminant, if p and q are the same.
  [[gnu::cold]] const Ids& resultant(Id p, Id q) {
    return remember({Part::resultant, std::min(p, q), std::max(p, q)}, [&] {
      const Multivariate& a = (*this)[p];
      if (p != q) return detail::resultant(a, (*this)[q], level(p), effort_);
      return degree(p) < 2 ? Multivariate(ring_) : discriminant(a, level(p), effort_);
    });
  }

  [[gnu::cold]] const Ids& coefficient(Id p, std::size_t n) {
    return remember({Part::coefficient, p, n}, [&] { return (*this)[p].coefficient(level(p), static_cast<long>(n)); });
  }

  [[gnu::cold]] const Ids& derivative(Id p, std::size_t variable) {
    return remember({Part::derivative, p, variable}, [&] { return (*this)[p].derivative(variable); });
  }

 private:
  enum class Part : std::uint8_t { resultant, coefficient, derivative };
  using Key = std::tuple<Part, std::size_t, std::size_t>;

  struct Entry {
    Multivariate polynomial;
    std::size_t level;
  };

  [[gnu::cold]] Id intern(Multivariate p) {
    std::vector<Id>& alike = by_shape_[{p.size(), p.bits()}];
    for (const Id id : alike) {
      if ((*this)[id] == p) return id;
    }
    std::size_t last = ring_.variables() - 1;
    while (p.degree(last) == 0) --last;
    entries_.push_back({std::move(p), last});
    return alike.emplace_back(entries_.size() - 1);
  }

  template <class Compute>
  const Ids& remember(const Key& key, Compute compute) {
    if (const auto known = parts_.find(key); known != parts_.end()) return known->second;
    Ids factors;
    for (const auto& [id, exponent] : factor(compute()).powers) factors.insert(id);
    return parts_.emplace(key, std::move(factors)).first->second;
  }

  const Ring& ring_;
  Effort& effort_;
  std::deque<Entry> entries_;
  std::map<std::pair<std::size_t, std::size_t>, std::vector<Id>> by_shape_;
  std::map<Key, Ids> parts_;
};

}  // namespace ksmt::detail
