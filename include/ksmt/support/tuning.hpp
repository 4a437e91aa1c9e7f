// The numbers that steer the calculus, the search, the scheduler, quantifiers and optimisation. None affects what an
// answer means. Work is in the units of `Effort`. The methods' shares are in solver/schedule.hpp, and each method keeps
// its own limits.
#pragma once

#include <cstddef>
#include <cstdint>

#include "ksmt/support/effort.hpp"

namespace ksmt::detail::tuning {

// The linear part

/// Clauses that may be added before idle ones are forgotten, and how that room grows each time, so that a long search
/// keeps ever more.
inline constexpr std::size_t first_room = 2000;
inline constexpr std::size_t more_room = 300;

/// A resolvent over few decision levels tends to serve again. With at most the first number it is kept for ever, and
/// with at most the second it may be idle twice as long as others.
inline constexpr std::uint32_t lasting_glue = 2;
inline constexpr std::uint32_t good_glue = 4;

/// How far the causes of a literal are followed to drop it from a resolvent. That recurses, and stacks may be small.
inline constexpr int deepest_minimisation = 24;

/// The simplex mends the worst of this many broken bounds: a sample is nearly as good as all, and far cheaper.
inline constexpr std::size_t bounds_compared = 16;

/// After so many pivots, and so many more for each variable, it turns to Bland's rule, which is slow but cannot cycle.
inline constexpr std::size_t free_pivots = 200;
inline constexpr std::size_t free_pivots_for_a_variable = 4;

// The shipped policies

/// What is left of a variable's activity after each conflict; MiniSat's value.
inline constexpr double activity_decay = 0.95;

/// Violations of one unit after which `IfPersistent` asks its scheme. Most units are settled sooner.
inline constexpr std::uint32_t persistent_violations = 16;

/// Conflicts after which `InDeltaMode` asks its scheme, whose lemmas assure an end but are weak.
inline constexpr std::uint64_t late_in_delta_mode = 20'000;

// The search loop

/// Rounds of rule L that a user's linearisation has before any method may end the check, so that it is seen at work.
inline constexpr long head_start = 16;

/// Violations with this many more correct bits than the coarsest are deferred: their lemmas have long numbers, and the
/// point may yet move away from them. For fairness, the margin widens by one bit every so many rounds.
inline constexpr long deferred_bits = 4;
inline constexpr long rounds_for_a_bit = 8;

/// Rule L also runs at every so many refutations by methods, since one of its lemmas may close many Boolean cases.
inline constexpr std::uint64_t refutations_for_a_linearisation = 4;

/// And at every so many branches on integers. Lemmas for units are sharpest at whole points, so they mostly wait.
inline constexpr std::uint64_t branches_for_a_linearisation = 8;

/// A linear search that takes long to complete its trail must not starve the work on the last one. So the methods get
/// a turn after this much work, and a value selection is asked again for a proposal, which is dearer, after that much.
inline constexpr std::uint64_t longest_wait_for_methods = 100'000;
inline constexpr std::uint64_t longest_wait_for_proposals = 5'000'000;

/// Variables or lemmas between two chances to stop.
inline constexpr std::size_t batch = 1024;

// Checks

/// A state starts afresh once the variables of retracted formulas outnumber the live ones by this many. A small state
/// is cheap to carry, and its lemmas may serve again.
inline constexpr std::size_t dead_variables_allowed = 400;

/// The first search inside the domains gets so much work, and each later one twice as much. One that may leave them
/// gets this part of it: most problems mean their terms to be defined.
inline constexpr std::uint64_t first_work_inside_domains = 20'000'000;
inline constexpr std::uint64_t part_outside_domains = 8;

/// Boolean cases that a check may skip, in the hope of a model in another, before it answers `unknown`.
inline constexpr int most_skipped_cases = 8;

// The scheduler

/// A round is this part of the work that its job has had, so that switching costs ever less; but within these ends, so
/// that a cheap method is soon heard and none holds up the others for long.
inline constexpr std::uint64_t rounds_in_a_job = 4;
inline constexpr std::uint64_t shortest_round = 4'000;
inline constexpr std::uint64_t longest_round = 500'000;

/// A first round is at least this part of what building its system cost, which would else be wasted.
inline constexpr std::uint64_t part_of_building = 3;

/// A round that decides its job is charged as if the methods' ratios were this much greater: success earns credit.
inline constexpr double reward_for_deciding = 3;

/// A system with more atoms is dear to build, and so waits until the search has earned so much for each atom.
inline constexpr double largest_system_at_once = 3000;
inline constexpr double credit_for_an_atom = 1000;

/// Where Boolean cases keep changing, the search is what makes progress: so with up to this many cases met, work on one
/// of them costs that many times as much.
inline constexpr std::uint64_t highest_price = 8;

/// What a call of a method is charged at least, so that one which counts nothing still ends its turn.
inline constexpr std::uint64_t least_step = 100;

/// Where the search has no lemma left, the methods go on alone, in portions, for about a sixth of a second. On
/// polynomials, which are decidable, that budget grows by this factor each time.
inline constexpr std::uint64_t solo_portion = 100'000;
inline constexpr std::uint64_t first_solo_budget = 16'000'000;
inline constexpr std::uint64_t solo_growth = 4;

/// A job is kept for this many Boolean cases after its last use, since the search often comes back to a part.
inline constexpr std::uint64_t cases_remembered = 8;

// Quantifiers

/// Beyond so many instances, each round is slow and an answer unlikely.
inline constexpr std::size_t most_instances = 50'000;

/// Instances by matching in one round, and of one formula in it: a prolific axiom must not crowd the others out.
inline constexpr std::size_t most_matches = 300;
inline constexpr std::size_t most_matches_of_a_formula = 30;

/// Steps in matching one formula's triggers, which may else take exponentially many.
inline constexpr long matching_steps = 20'000;

/// Terms that instances have brought may be matched in turn: one generation more every so many rounds, up to the last.
inline constexpr std::uint64_t rounds_for_a_generation = 2;
inline constexpr std::uint64_t last_generation = 1000;

/// Every so many rounds go without matching, so that an endless supply of matches cannot keep a model from its test.
inline constexpr std::uint64_t rounds_for_a_model_test = 4;

/// The work of the first question to a side search, and of the first search for multipliers. Both grow as needed.
inline constexpr std::uint64_t first_side_work = 1'000'000;
inline constexpr std::uint64_t first_multiplier_work = 4'000'000;

/// A candidate gets this many times the work of a side question, since all of those wait for it. Once a round has made
/// progress, its further questions get this part, and the work of a question grows by no more.
inline constexpr std::uint64_t candidate_work_factor = 4;
inline constexpr std::uint64_t part_after_progress = 8;

/// Questions that look for a worse counterexample. Each scales the margin, so a few span a wide range.
inline constexpr int attempts_to_worsen = 6;

/// Candidates are asked to satisfy instances with room to spare, down to 2 to minus this: about a double's precision.
inline constexpr long finest_slack = 50;

// Methods on the assertions

/// With so many distinct subexpressions, a query is large: cases and normal forms are then likely to be the wrong way.
inline constexpr std::size_t least_large_query = 200;

/// Progress promises an end if, at the same pace, the rest takes at most this many times the work of the check so far.
inline constexpr double promising_wait = 30;

/// What a method's ratio is multiplied by while it promises an end, and otherwise.
inline constexpr double reward_for_promise = 16;
inline constexpr double part_without_promise = 1.0 / 8;

/// The search's turn is at least this many times the work of the method's first call, which reads the query: the search
/// must read it too, and slowly. A method that leads has as much for a start.
inline constexpr std::uint64_t turn_for_a_reading = 16;
inline constexpr std::uint64_t shortest_turn = 100'000;

/// A slice is this part of the method's work so far, so that its progress is looked at often enough.
inline constexpr std::uint64_t slices_for_progress = 8;

// Optimisation

/// The least work of a short question, which only follows a local optimum down.
inline constexpr std::uint64_t least_probe_work = 200'000;

/// A short question gets this many times the work that the last solution took. One that may close the gap, and one
/// about a ray, need a refutation, and so get these multiples of a short one's.
inline constexpr std::uint64_t probe_work_factor = 3;
inline constexpr std::uint64_t closing_work_factor = 8;
inline constexpr std::uint64_t ray_work_factor = 16;

/// A linear objective with so many kinks has too many cases to go through blindly. Questions of so much work, about a
/// second each, first close in on its optimum.
inline constexpr std::size_t many_kinks = 24;
inline constexpr std::uint64_t work_to_close_in = 100'000'000;

/// Steps as long as this suggest that the objective has no bound, and a ray is tried.
inline constexpr long step_for_a_ray = 1'000'000;

/// For the interval evaluation after a stop: about a tenth of a second, which the user waits beyond the limit.
inline constexpr std::uint64_t work_after_a_stop = 10'000'000;

// Users' functions

/// How many monotone pieces are collected on each side of zero. Beyond them a function is only slower.
inline constexpr int pieces_on_a_side = 16;

/// Steps of false position towards an end of a preimage: enough to come in from far out where a function is flat.
inline constexpr int steps_to_a_preimage = 60;

// General

/// Stands for no limit on work, and leaves room for sums and small multiples.
inline constexpr std::uint64_t unlimited = never / 4;

}  // namespace ksmt::detail::tuning
