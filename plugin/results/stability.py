from wetmodes.results.exhibits import Outcome


class Stability(Outcome):
    pass
