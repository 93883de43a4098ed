from wetmodes.case.table import AnalysisTable


class RandomAnalysis(AnalysisTable):
    pass
