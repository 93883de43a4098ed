from wetmodes.case.table import AnalysisTable


class StabilityAnalysis(AnalysisTable):
    pass
