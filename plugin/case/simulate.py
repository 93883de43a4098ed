from wetmodes.case.table import AnalysisTable


class SimulateAnalysis(AnalysisTable):
    pass
