from wetmodes.results.exhibits import Outcome


class Simulation(Outcome):
    pass
