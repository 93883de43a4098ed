from wetmodes.results.exhibits import Outcome


class RandomResponse(Outcome):
    pass
