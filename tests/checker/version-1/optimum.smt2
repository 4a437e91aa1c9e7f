(declare-const x Real)
(assert (<= 0 x 2))
(maximize (* x (- 2 x)))
(check-sat)
