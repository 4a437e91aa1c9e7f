(declare-const x Real)
(assert (> x 0))
(assert (<= (- (exp x) x) 1))
(check-sat)
