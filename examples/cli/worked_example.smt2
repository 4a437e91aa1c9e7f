; The worked example of the paper on the ksmt calculus: no point of the wedge lies under the hyperbola.
(set-info :status unsat)
(set-logic QF_NRA)
(declare-const x Real)
(declare-const y Real)
(assert (<= x (/ 1 y)))
(assert (>= x (+ (/ y 4) 1)))
(assert (<= x (* 4 (- y 1))))
(check-sat)
