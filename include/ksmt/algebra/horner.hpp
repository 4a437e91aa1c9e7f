// Rewrites normal forms by Horner's rule. With fewer uses of each factor, intervals overestimate less, and a
// polynomial keeps its sign on a half-line.
#pragma once

#include "ksmt/algebra/workspace.hpp"

namespace ksmt::detail {

/// The result has the value and the domain of the term.
class HornerForm {
 public:
  explicit HornerForm(Workspace& workspace) : context_(*workspace.context), effort_(workspace.effort) {}

  Term operator()(Term root) {
    std::vector<Expression> children;
    const auto rewrite = [&](Expression e) -> Expression {
      if (e.kind() == Kind::sum && e.size() <= longest_sum) return nest(read(e.as_term()), 0);
      effort_.spend(10 + 2 * e.size());
      children.clear();
      for (const Expression child : e.children()) children.push_back(image(child));
      return rebuild(context_, e, children);
    };
    post_order(
        root, [&](Expression e) { return e.size() == 0 || images_.contains(e); },
        [&](Expression e) { images_.emplace(e, rewrite(e)); });
    return image(root).as_term();
  }

 private:
  static constexpr std::size_t longest_sum = 1000;
  static constexpr int deepest = 48;

  struct Part {
    Rational coefficient;
    std::vector<Factor> factors;
  };

  [[nodiscard]] Expression image(Expression e) const { return e.size() == 0 ? e : images_.at(e); }

  [[nodiscard]] std::vector<Part> read(Term sum) const {
    std::vector<Part> parts;
    for (const Expression child : sum.children()) {
      Part& part = parts.emplace_back(Part{1, {}});
      for (std::vector<Term> open{image(child).as_term()}; !open.empty();) {
        const Term t = open.back();
        open.pop_back();
        if (t.kind() == Kind::product) {
          for (const Expression factor : t.children()) open.push_back(factor.as_term());
        } else if (is_constant(t)) {
          part.coefficient *= t.value();
        } else {
          part.factors.push_back(factors_of(t).front());
        }
      }
      gather(part.factors);
    }
    return parts;
  }

  /// The base to take out, with its least exponent: of those in two parts or more, a function before a variable,
  /// and then the most frequent.
  static std::optional<Factor> common_factor(const std::vector<Part>& parts) {
    std::vector<Factor> all;
    for (const Part& part : parts) all.insert(all.end(), part.factors.begin(), part.factors.end());
    std::sort(all.begin(), all.end(), [](const Factor& a, const Factor& b) {
      return std::pair(a.base.id(), a.exponent) < std::pair(b.base.id(), b.exponent);
    });
    std::optional<Factor> best;
    std::pair<bool, std::size_t> best_rank;
    for (std::size_t first = 0, last = 0; first < all.size(); first = last) {
      while (last < all.size() && same(all[last].base, all[first].base)) ++last;
      const std::pair rank(all[first].base.kind() != Kind::real, last - first);
      if (last - first < 2 || rank < best_rank) continue;
      best = all[first];
      best_rank = rank;
    }
    return best;
  }

  Term nest(std::vector<Part> parts, int depth) {
    std::vector<Term> summands;
    while (const std::optional<Factor> common = depth < deepest ? common_factor(parts) : std::nullopt) {
      effort_.spend(20 + 5 * parts.size());
      std::array<std::vector<Part>, 2> split;  // without the factor, and with it
      for (Part& part : parts) {
        const auto own = std::find_if(part.factors.begin(), part.factors.end(),
                                      [&](const Factor& f) { return same(f.base, common->base); });
        const bool has = own != part.factors.end();
        if (has && (own->exponent -= common->exponent) == 0) part.factors.erase(own);
        split.at(has ? 1 : 0).push_back(std::move(part));
      }
      summands.push_back(natural_power(common->base, common->exponent) * nest(std::move(split[1]), depth + 1));
      parts = std::move(split[0]);
    }
    for (const Part& part : parts) summands.push_back(part.coefficient * monomial_of(context_, part.factors));
    effort_.spend(20 * summands.size());
    return context_.sum(summands);
  }

  Context& context_;
  Effort& effort_;
  Images images_;
};

}  // namespace ksmt::detail
