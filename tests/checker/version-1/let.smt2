(declare-const x Real)(declare-const y Real)
(assert (> (+ x y) 1))
(assert (< (log (+ x y)) 0))
(check-sat)
