@model door

T4 = K8 | T6 | atleast(2, A1, A3, A5)  # The door is not sealed
T6 = K9 & (K10 | K12)

P(K8) = 0.001
P(K9) = exponential(2e-05, t)
P(A1) = 0.02
P(A3) = 0.02
P(A5) = 0.02
P(K10) = GLM(0, 0.00022831050228310502, 0.25, t)  # Коксовыталкиватель
P(K12) = 0.015
