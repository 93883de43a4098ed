"""The hybrid FEM: finite elements inside a cylinder round the bodies, and a series for the open sea outside.

The unknown is the pressure head ψ = p / ρg, which on the free surface is the elevation. With ν = ω²/g,

    (Kv − ν Kf + U D(ω) Uᵀ) ψ = ν G u + U D(ω) w,      force on the structure = ρg Gᵀ ψ

Kv is the volume's stiffness, Kf the free surface's mass, U the boundary functions, D the open sea's impedance,
w the incoming wave and G = ∫ N × (motion · normal out of the water) dS.
"""
