@model door

T4 = K8 | T6 | atleast(2, A1, A3, A5)  # The door is not sealed
T6 = K9 & (K10 | K12)
A5 = A5-main & A5-spare-1
K8 = K8-main & K8-spare-1
K12 = K12-main & K12-spare-1

P(K9) = exponential(2e-05, t)
P(A1) = 0.02
P(A3) = 0.02
P(K10) = GLM(0, 0.00022831050228310502, 0.25, t)  # Коксовыталкиватель
P(A5-main) = 0.02
P(A5-spare-1) = 0.02
P(K8-main) = 0.001
P(K8-spare-1) = 0.001
P(K12-main) = 0.015
P(K12-spare-1) = 0.015
