// Finds permutations of a system's variables that map its constraints to each other. Colours from floating point
// propose one, and normal forms decide.
#pragma once

#include <bit>
#include <numeric>
#include <optional>
#include <vector>

#include "ksmt/method/chain/peak.hpp"
#include "ksmt/system/system.hpp"

namespace ksmt::detail {

class Permutations {
  using Colours = std::vector<std::uint64_t>;  // by variable

 public:
  Permutations(const System& system, Workspace& workspace)
      : system_(system), workspace_(workspace), end_(system.effort().work() + most_work) {
    for (const auto& [term, relation] : system.constraints()) relations_.emplace(term, relation);
  }

  /// Pairs (i, k) such that some solution, if there is any, has variable i at most variable k for all of them. Each i
  /// is made the least of its orbit under the symmetries that fix the earlier ones.
  [[gnu::cold]] std::vector<std::pair<std::size_t, std::size_t>> order() {
    std::vector<std::pair<std::size_t, std::size_t>> pairs;
    const std::size_t n = system_.variables().size();
    Colours colours = refined(Colours(n));
    for (std::size_t i = 0; i < n; ++i) {
      if (std::count(colours.begin(), colours.end(), colours[i]) == 1) continue;
      const Colours fixed = marked(colours, i);
      std::vector<bool> in_orbit(n);
      for (std::size_t k = i + 1; k < n; ++k) {
        const auto found =
            colours[k] != colours[i] || in_orbit[k] ? std::nullopt : matching(fixed, marked(colours, k), i, k);
        for (std::size_t j = found ? k : i; j != i; j = (*found)[j]) in_orbit[j] = true;
        if (in_orbit[k]) pairs.emplace_back(i, k);
      }
      colours = fixed;
    }
    return pairs;
  }

 private:
  static constexpr std::uint64_t most_work = 10'000'000;

  static std::uint64_t hash_of(double x) {
    return std::bit_cast<std::uint32_t>(static_cast<float>(std::min(std::abs(x), 1e30) + 1e-3)) >> 6U;
  }

  /// Variables of one colour get one value, and are then told apart by the values and slopes of their constraints.
  Colours refined(Colours colours) {
    for (int round = 0; round < 2; ++round) {
      std::vector<double> point;
      for (std::size_t j = 0; j < colours.size(); ++j)
        point.push_back(along(FloatInterval::of(system_.bounds()[j]), 0.1 + 0.6 * Random(colours[j]).uniform()));
      Colours next = colours;
      for (const auto& [term, relation] : system_.constraints()) {
        const Polynomial p = workspace_.normaliser(term);
        double scale = 0;
        for (const Summand& s : p.summands()) scale += std::abs(s.coefficient.to_double());
        const std::uint64_t value = hash_of(system_.value(term, point) / scale);
        const std::vector<double> slopes = system_.gradient(term, point);
        for (const Term x : variables_of(term))
          next[system_.index_of(x)] += hash_step(scramble(value), hash_of(slopes[system_.index_of(x)] / scale));
        system_.effort().spend(100 + 20 * p.size());
      }
      colours = std::move(next);
    }
    return colours;
  }

  Colours marked(Colours colours, std::size_t j) {
    colours[j] = scramble(colours[j] + 1);
    return refined(std::move(colours));
  }

  /// A symmetry that carries one colouring to the other, takes `from` to `to`, and fixes all before `from`.
  std::optional<std::vector<std::size_t>> matching(const Colours& a, const Colours& b, std::size_t from,
                                                   std::size_t to) {
    if (system_.effort().work() > end_ || !std::is_permutation(a.begin(), a.end(), b.begin())) return std::nullopt;
    std::vector<std::size_t> images(a.size());
    std::iota(images.begin(), images.end(), 0);
    std::optional<std::size_t> guessed;
    for (std::size_t j = 0; j < a.size(); ++j) {
      if (b[images[j]] == a[j]) continue;
      const auto other = std::find_if(images.begin(), images.end(), [&](const std::size_t& k) {
        return b[k] == a[j] && b[k] != a[size_of(&k - images.data())];
      });
      std::swap(images[j], *other);
      if (!guessed && std::count(a.begin(), a.end(), a[j]) > 1) guessed = j;
    }
    if (images[from] == to && is_symmetry(images, from)) return images;
    for (std::size_t k = 0; guessed && k < b.size(); ++k) {
      if (b[k] != a[*guessed]) continue;
      if (auto found = matching(marked(a, *guessed), marked(b, k), from, to)) return found;
    }
    return std::nullopt;
  }

  bool is_symmetry(const std::vector<std::size_t>& images, std::size_t first_moved) {
    const std::vector<Term>& x = system_.variables();
    Images renamed;
    for (std::size_t j = 0; j < x.size(); ++j) {
      if (x[j].is_integer() != x[images[j]].is_integer() || (j < first_moved && images[j] != j)) return false;
      renamed.emplace(x[j], x[images[j]]);
    }
    return std::all_of(system_.constraints().begin(), system_.constraints().end(), [&](const System::Constraint& c) {
      const Polynomial p = workspace_.normaliser(transform(system_.context(), c.term, renamed).as_term());
      const Relation* const known = p.is_number() ? nullptr : relations_.find(monic(p).term(system_.context()));
      return known != nullptr && *known == (p.leading().sign() < 0 ? mirrored(c.relation) : c.relation);
    });
  }

  const System& system_;
  Workspace& workspace_;
  std::uint64_t end_;
  TermMap<Relation> relations_;
};

}  // namespace ksmt::detail
