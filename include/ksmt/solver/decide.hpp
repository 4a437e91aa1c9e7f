// Answers a query: by the search alone, or with instances of its quantified formulas.
#pragma once

#include "ksmt/solver/incremental_search.hpp"
#include "ksmt/solver/paper.hpp"
#include "ksmt/solver/quantifiers/instantiation.hpp"

namespace ksmt::detail {

template <class P>
struct Unobserved : P {
  using Observer = observe::Nothing;
};

template <class P>
struct Plain : PaperPolicies {
  using Resolution = resolve::Simplex<>;
  using Methods = MethodsOf<P>;
  static constexpr bool instantiates = true;
};

/// The policies of the searches that serve one on the side. Each gets objects of its own, and no observer.
template <class P>
auto side_policies() {
  if constexpr (!std::is_default_constructible_v<
                    std::tuple<typename P::VariableChoice, typename P::ValueSelection, typename P::Linearisation,
                               typename P::Resolution, typename P::Restart>>) {
    return std::type_identity<Plain<P>>();
  } else {
    return std::type_identity<
        std::conditional_t<std::same_as<typename P::Observer, observe::Nothing>, P, Unobserved<P>>>();
  }
}

template <class P>
Answer decide_in(IncrementalSearch<P>& search, Statistics& statistics, const Query& query) {
  std::vector<Formula> formulas = query.formulas();
  formulas.insert(formulas.end(), query.lemmas.begin(), query.lemmas.end());
  if (std::none_of(formulas.begin(), formulas.end(), Builder::has_quantifier)) return search.solve(query);
  if constexpr (requires { requires !P::instantiates; }) {
    Answer answer = search.solve(query);
    return answer.model ? Answer{Result::unknown, Reason::incomplete} : answer;
  } else {
    using Side = typename decltype(side_policies<P>())::type;
    const auto aside = [&](Query q, bool instantiates) {
      q.depth = query.depth + 1;
      if (q.depth > limits::nested_quantifiers) return Answer{Result::unknown, Reason::incomplete};
      PolicyObjects<Side> policies{std::tuple<>()};
      Statistics own;
      IncrementalSearch<Side> other(search.search().context(), policies, own, &search.budget());
      return instantiates ? decide_in(other, own, q) : other.solve(q);
    };
    return Instantiation(
               query, search.search(), statistics, [&](const Query& q) { return search.solve(q); }, aside)
        .run();
  }
}

}  // namespace ksmt::detail
