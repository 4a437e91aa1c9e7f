// The work of `method::Products`.
#pragma once

#include "ksmt/method/products/products.hpp"

#include <set>
#include <vector>

#include "ksmt/calculus/linear_program.hpp"
#include "ksmt/method/concept.hpp"
#include "ksmt/method/coverings/abstraction.hpp"
#include "ksmt/method/products/ideal.hpp"

namespace ksmt::method {

class Products::Work {
  using Sparse = detail::Sparse;
  using Exponents = detail::Exponents;

 public:
  [[gnu::cold]] explicit Work(const System& system)
      : system_(system), abstraction_(system, most_indeterminates), ideal_(system.effort()) {
    if (!abstraction_.is_small()) return;
    terms_ = abstraction_.ordered_indeterminates();
    detail::Indeterminates ring(terms_, system.effort());
    for (const detail::Abstraction::Fact& fact : abstraction_.facts()) {
      const std::optional<detail::Multivariate> p = ring.polynomial(fact.term);
      if (!p || p->size() == 0) continue;
      const int sign = holds(fact.relation, 1) ? 1 : -1;
      Sparse own;
      p->for_terms([&](const Rational& c, std::span<const long> powers) {
        Exponents m{static_cast<std::int16_t>(std::accumulate(powers.begin(), powers.end(), 0L))};
        for (const long n : powers) m.push_back(static_cast<std::int16_t>(n));
        own.emplace(std::move(m), sign * c);
      });
      degree_ = std::max(degree_, degree_of(own));
      if (fact.relation == Relation::equal) ideal_.add(own);
      (fact.relation == Relation::equal ? equations_ : hypotheses_).push_back({std::move(own), &fact, sign});
    }
  }

  Step operator()(Effort& effort) {
    if (terms_.empty() || round_ == 6) return Step::gave_up();
    const int degree = degree_ + round_ / 2;
    if (4 * ideal_.size() >= 5 * checked_size_ + 4) {
      checked_size_ = ideal_.size();
      return combine(candidates(0, false)).value_or(Step::going());
    }
    if (ideal_.step(degree + 1)) return Step::going();
    const std::uint64_t end = effort.work() + allowance_;
    const std::optional<Step> refutation = combine(candidates(degree, round_ % 2 == 1));
    effort.work() < end ? void(++round_) : void(allowance_ *= 4);
    return refutation.value_or(Step::going());
  }

 private:
  static constexpr std::size_t most_indeterminates = 32;
  static constexpr std::size_t most_candidates = 5000;
  static constexpr std::size_t most_rows = 700;

  /// `sign` times the fact's term, which is zero, not zero, positive or not negative.
  struct Hypothesis {
    Sparse polynomial;
    const detail::Abstraction::Fact* fact;
    int sign;
  };

  /// The hypotheses, times the square of a root.
  struct Candidate {
    std::vector<const Hypothesis*> factors;
    Sparse root;
    Sparse form{};  // reduced
  };

  static int degree_of(const Sparse& p) { return p.begin()->first[0]; }
  [[nodiscard]] Exponents one() const { return Exponents(terms_.size() + 1); }

  [[nodiscard]] Sparse times(const Sparse& a, const Sparse& b) const {
    Sparse product;
    detail::add_product(product, a, b, system_.effort());
    return product;
  }

  [[nodiscard]] Sparse expanded(const Candidate& c) const {
    Sparse product = times(c.root, c.root);
    for (const Hypothesis* h : c.factors) product = times(product, h->polynomial);
    return product;
  }

  /// 1, the monomials that divide those of the facts, and the sums and differences of two of those; by degree.
  [[nodiscard, gnu::cold]] std::vector<Sparse> roots(int degree) const {
    constexpr std::size_t most_monomials = 48;
    std::set<Exponents> monomials{one()};
    for (auto m = monomials.begin(); m != monomials.end() && (*m)[0] < degree; ++m) {
      for (std::size_t i = 1; i < m->size(); ++i) {
        Exponents next = *m;
        ++next[0];
        ++next[i];
        const auto is_multiple = [&](const auto& term) {
          return std::equal(next.begin(), next.end(), term.first.begin(), std::less_equal<>());
        };
        const auto has_multiple = [&](const Hypothesis& h) {
          return std::any_of(h.polynomial.begin(), h.polynomial.end(), is_multiple);
        };
        if (monomials.size() < most_monomials && (std::any_of(hypotheses_.begin(), hypotheses_.end(), has_multiple) ||
                                                  std::any_of(equations_.begin(), equations_.end(), has_multiple)))
          monomials.insert(next);
      }
    }
    std::vector<Sparse> all;
    for (auto m = monomials.begin(); m != monomials.end(); ++m) {
      all.push_back({{*m, 1}});
      for (auto n = monomials.begin(); n != m; ++n) all.insert(all.end(), {{{*m, 1}, {*n, 1}}, {{*m, 1}, {*n, -1}}});
    }
    return all;
  }

  [[gnu::cold]] std::vector<Candidate> candidates(int degree, bool with_pairs) {
    std::vector<std::vector<const Hypothesis*>> products{{}};
    for (const Hypothesis& h : hypotheses_) {
      const bool has_sign = h.fact->relation != Relation::not_equal;
      products.push_back(has_sign ? std::vector{&h} : std::vector{&h, &h});
      for (const Hypothesis* other = hypotheses_.data(); with_pairs && has_sign && other != &h; ++other) {
        if (other->fact->relation != Relation::not_equal &&
            degree_of(h.polynomial) + degree_of(other->polynomial) <= degree)
          products.push_back({&h, other});
      }
    }
    const std::uint64_t end = system_.effort().work() + allowance_;
    std::vector<Candidate> all;
    for (const Sparse& root : roots(degree / 2)) {
      for (const std::vector<const Hypothesis*>& factors : products) {
        int total = 2 * degree_of(root);
        for (const Hypothesis* h : factors) total += degree_of(h->polynomial);
        if ((total > degree && degree_of(root) > 0) || all.size() == most_candidates ||
            (degree > 0 && system_.effort().work() > end))
          continue;
        Candidate& added = all.emplace_back(Candidate{factors, root});
        if (factors.size() < 2 || factors[0] != factors[1]) {
          added.form = ideal_.reduced(expanded(added));
        } else if (const Sparse base = ideal_.reduced(factors[0]->polynomial); !base.empty()) {  // of a disequality
          base.size() > 20 ? all.pop_back() : void(added.form = ideal_.reduced(expanded(added)));
        }
      }
    }
    return all;
  }

  /// A monomial that has one sign in all candidates rules out those that have it.
  void drop_useless(std::vector<Candidate>& all) const {
    for (bool changed = true; changed;) {
      std::map<Exponents, unsigned> signs;
      for (const Candidate& c : all) {
        system_.effort().spend(20 * c.form.size());
        for (const auto& [m, coefficient] : c.form) signs[m] |= coefficient.sign() > 0 ? 1U : 2U;
      }
      changed =
          std::erase_if(all, [&](const Candidate& c) {
            return std::any_of(c.form.begin(), c.form.end(), [&](const auto& term) { return signs[term.first] != 3; });
          }) > 0;
    }
  }

  [[gnu::cold]] std::optional<Step> combine(std::vector<Candidate> all) {
    drop_useless(all);
    all.resize(std::min(all.size(), most_rows));
    std::map<Exponents, std::size_t> columns;
    std::vector<Constraint> rows;
    for (const Candidate& c : all) {
      std::vector<Linear::Entry> entries;
      for (const auto& [m, coefficient] : c.form)
        entries.push_back({Variable::real(columns.emplace(m, columns.size()).first->second), coefficient});
      const bool is_strict =
          degree_of(c.root) == 0 && std::none_of(c.factors.begin(), c.factors.end(),
                                                 [](const Hypothesis* h) { return holds(h->fact->relation, 0); });
      rows.push_back({Linear(std::move(entries), 0), is_strict ? Relation::greater : Relation::greater_equal});
    }
    const auto [is_feasible, weights] = detail::solve_linear(rows, system_.effort(), allowance_);
    return is_feasible ? std::nullopt : std::optional(refutation(all, weights));
  }

  [[gnu::cold]] Step refutation(std::vector<Candidate>& all, const std::vector<Rational>& weights) {
    std::vector<std::vector<Term>> products;
    detail::Premises premises;
    const auto use = [&](const Hypothesis& h) {
      premises = detail::join(premises, h.fact->premises);
      products.back().insert(products.back().end(), {system_.context().constant(h.sign), h.fact->term});
    };
    Sparse total;
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (weights[i].is_zero()) continue;
      if (all[i].form.empty() && all[i].factors.size() == 2 && all[i].factors[0] == all[i].factors[1])
        all[i].factors.pop_back();
      detail::add_product(total, {{one(), abs(weights[i])}}, expanded(all[i]), system_.effort());
      products.push_back({system_.context().constant(abs(weights[i])), pow(term_of(all[i].root), 2)});
      for (const Hypothesis* h : all[i].factors) use(*h);
    }
    detail::Ideal::Combination used;
    if (!ideal_.reduced(std::move(total), &used).empty()) return Step::going();  // the basis is not yet complete
    const bool is_short = ideal_.unfold(used);
    for (const auto& [k, factor] : used) {
      products.push_back({term_of(is_short ? factor : Sparse())});
      use(equations_[k]);
    }
    return Step::refuted(std::vector<std::size_t>(premises.begin(), premises.end()),
                         is_short ? Justification::combine(products) : Justification());
  }

  [[nodiscard]] Term term_of(const Sparse& p) const {
    std::vector<Term> parts;
    for (const auto& [m, coefficient] : p) {
      std::vector<Term> factors{system_.context().constant(coefficient)};
      for (std::size_t i = 0; i < terms_.size(); ++i) {
        if (m[i + 1] > 0) factors.push_back(pow(terms_[i], m[i + 1]));
      }
      parts.push_back(system_.context().product(factors));
    }
    return system_.context().sum(parts);
  }

  const System& system_;
  detail::Abstraction abstraction_;
  std::vector<Term> terms_;  // the indeterminates
  detail::Ideal ideal_;
  std::vector<Hypothesis> equations_;
  std::vector<Hypothesis> hypotheses_;
  int degree_ = 2;
  int round_ = 0;
  std::size_t checked_size_ = 0;       // of the ideal, when the hypotheses alone were last tried
  std::uint64_t allowance_ = 300'000;  // of one linear program
};

KSMT_INLINE Products::Products(const System& system) : work_(std::make_shared<Work>(system)) {}

KSMT_INLINE Step Products::operator()(Effort& effort) { return (*work_)(effort); }

}  // namespace ksmt::method
