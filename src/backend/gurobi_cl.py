"""Does what `gurobi_cl NAME=VALUE ... MODEL` does, through gurobipy."""

import sys

import gurobipy

*assignments, model_file = sys.argv[1:]
parameters = dict(assignment.split("=", 1) for assignment in assignments)
try:
    model = gurobipy.read(model_file)
    if "InputFile" in parameters:
        model.read(parameters.pop("InputFile"))
    result_file = parameters.pop("ResultFile")
    for name, value in parameters.items():
        known = model.getParamInfo(name)
        if known is None:
            sys.exit(f"Unknown parameter {name}")
        model.setParam(name, known[1](value))
    model.optimize()
    model.write(result_file)
except gurobipy.GurobiError as error:
    sys.exit(f"Error {error.errno}: {error}")
except ValueError:
    sys.exit(f"Unknown parameter {name}")
