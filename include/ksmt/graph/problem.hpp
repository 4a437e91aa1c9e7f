// From expressions in the user's context to a plan and its first box.
#pragma once

#include "ksmt/graph/bounds.hpp"
#include "ksmt/graph/compiler.hpp"
#include "ksmt/graph/definitions.hpp"
#include "ksmt/graph/small_parts.hpp"

namespace ksmt::detail::graph {

/// The graph and the definitions must outlive it.
class Problem {
 public:
  /// The roots are images of the definitions.
  [[gnu::cold]] Problem(Graph& graph, const Definitions& definitions, std::vector<Expression> roots, Effort& effort)
      : graph_(graph), definitions_(definitions), plan_(graph, compile(std::move(roots), effort), effort) {}

  [[nodiscard]] const Plan& plan() const { return plan_; }

  /// The user's variable for an input. Null for one of our own, which lies in [0, 1].
  [[nodiscard]] Term variable(Index input) const {
    const Term* const x = definitions_.inputs().find(graph_[plan_[input].node].term);
    return x != nullptr ? *x : Term();
  }

  [[nodiscard]] Interval bounds(Index input) const {
    return variable(input).is_null() ? Interval::closed(0, 1) : definitions_.bounds().at(variable(input));
  }

  [[nodiscard]] Ranges first_box() const {
    Ranges ranges(plan_.size());
    for (Index i = 0; i < plan_.inputs(); ++i) ranges[i] = FloatInterval::of(bounds(i));
    return ranges;
  }

 private:
  [[gnu::cold]] std::vector<Entry> compile(std::vector<Expression> roots, Effort& effort) {
    const auto is_tiny = [&](Term x) {
      const Term* const own = definitions_.inputs().find(x);
      return own != nullptr && SmallParts::is_tiny(definitions_.bounds().at(*own).magnitude());
    };
    SmallParts small_parts(graph_.context(), is_tiny, effort);
    for (Expression& root : roots) root = small_parts(root);
    return Compiler::compile(graph_, roots, effort);
  }

  Graph& graph_;
  const Definitions& definitions_;
  Plan plan_;
};

}  // namespace ksmt::detail::graph
