# Thirty states that can each hold any number of processes.
processes:
  N: {states: [S0, S1, S2, S3, S4, S5, S6, S7, S8, S9, S10, S11, S12, S13, S14, S15, S16, S17, S18, S19, S20, S21, S22, S23, S24, S25, S26, S27, S28, S29, CS]}
places: {lock: 1}
transitions:
  t0: {move: S0 -> S1}
  t1: {move: S1 -> S2}
  t2: {move: S2 -> S3}
  t3: {move: S3 -> S4}
  t4: {move: S4 -> S5}
  t5: {move: S5 -> S6}
  t6: {move: S6 -> S7}
  t7: {move: S7 -> S8}
  t8: {move: S8 -> S9}
  t9: {move: S9 -> S10}
  t10: {move: S10 -> S11}
  t11: {move: S11 -> S12}
  t12: {move: S12 -> S13}
  t13: {move: S13 -> S14}
  t14: {move: S14 -> S15}
  t15: {move: S15 -> S16}
  t16: {move: S16 -> S17}
  t17: {move: S17 -> S18}
  t18: {move: S18 -> S19}
  t19: {move: S19 -> S20}
  t20: {move: S20 -> S21}
  t21: {move: S21 -> S22}
  t22: {move: S22 -> S23}
  t23: {move: S23 -> S24}
  t24: {move: S24 -> S25}
  t25: {move: S25 -> S26}
  t26: {move: S26 -> S27}
  t27: {move: S27 -> S28}
  t28: {move: S28 -> S29}
  enter: {move: S29 -> CS, take: lock}
  leave: {move: CS -> S0, give: lock}
properties:
  mutex: CS <= 1  # holds 1..
  home: AG EF S0 = N  # holds 1..
  unfair: X in S0 => AF X in CS  # holds 1..1 fails 2..
  strong: {formula: X in S0 => AF X in CS, fair: strong}  # holds 1..
