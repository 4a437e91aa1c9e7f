(declare-const x Real)
(assert (<= (- 1) x 1))
(assert (> (acos x) pi))
(check-sat)
