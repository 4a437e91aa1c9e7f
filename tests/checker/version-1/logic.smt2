(declare-const p Bool)(declare-const q Bool)
(assert (and p q))
(assert (not p))
(check-sat)
