(declare-const x Real)
(assert (> x 1))
(assert (<= (+ (^ x 3) (* (- 3) x) 2) 0))
(check-sat)
