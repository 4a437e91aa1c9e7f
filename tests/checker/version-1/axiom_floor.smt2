(declare-const x Real)
(assert (< x (floor x)))
(check-sat)
