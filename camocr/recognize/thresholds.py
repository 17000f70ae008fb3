"""The thresholds of feature-point voting, apart from it so that naming a default loads none of the method."""

T1 = 0.75  # how like a corner or a curve an area must be
T2 = 0.85  # the share of a reference's points that must be met
RADIUS = 8.0  # of a vote, in 64ths of the capitals' height
