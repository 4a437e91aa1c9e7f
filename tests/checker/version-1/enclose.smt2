(declare-const x Real)
(assert (and (> x 1) (< (exp x) 2.718)))
(check-sat)
