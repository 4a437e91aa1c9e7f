(declare-const x Real)(declare-const p Bool)
(assert (and p (= (* x x) 2)))
(check-sat)
