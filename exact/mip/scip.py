"""Solves the integer program with SCIP, through OR-Tools' MathOpt."""

import math
from collections.abc import Callable

import numpy as np
from ortools.math_opt import callback_pb2, model_parameters_pb2, parameters_pb2, result_pb2
from ortools.math_opt.core.python import solver
from ortools.math_opt.model_pb2 import ModelProto
from ortools.math_opt.sparse_containers_pb2 import SparseDoubleVectorProto

from taktline.exact.mip import tuning
from taktline.exact.mip.plans import Candidate, coarse
from taktline.exact.mip.program import integer_program, limit_moves, limit_workers
from taktline.exact.mip.search import ScipReport, ScipRequest
from taktline.exact.mip.variables import IntegerVariables
from taktline.model.linear_program import Family, LinearProgram, ProgramRow

_CUTS = Family("CUTS", "what only the rounding of times and scores allows is forbidden")


def solve_with_scip(request: ScipRequest, tell: Callable[[ScipReport], None]) -> None:
    """Runs SCIP until it has a proof. Raises `TooLargeError`.

    A solution that fails in the exact numbers ends the round, and the next starts with the rows
    that forbid it. They cannot be added as lazy constraints: MathOpt adds those at whatever stage
    SCIP checks a solution, which at some is an error and at others never ends.
    """
    problem = request.problem
    variables = integer_program(coarse(problem), timed=problem.duration > 0)
    if problem.move_cap:
        limit_moves(variables, problem.move_cap)
    listener = _ScipCallback(request, variables, tell)
    while workers := listener.open_workers:
        limit_workers(variables.program, workers)
        result = solver.solve(
            _model(variables.program),
            parameters_pb2.SOLVER_TYPE_GSCIP,
            parameters_pb2.SolverInitializerProto(),
            _parameters(request.seed),
            model_parameters_pb2.ModelSolveParametersProto(),
            None,
            _events(),
            listener,
            None,
        )
        if not (cuts := listener.end_round(result, workers)):
            return
        variables.program.add(_CUTS, iter(cuts))


class _ScipCallback:
    """Every round's program allows all valid plans in its range of workers, so its bound holds."""

    def __init__(
        self, request: ScipRequest, variables: IntegerVariables, tell: Callable[[ScipReport], None]
    ) -> None:
        self._request = request
        self._variables = variables
        self._tell = tell
        self._terms = len(variables.program.columns)
        self._told = ScipReport(None, request.workers.start, 0.0)
        self._to_beat = request.workers.stop
        self._cuts: list[ProgramRow] = []
        self._earlier_work = 0.0

    @property
    def open_workers(self) -> range:
        """The numbers of workers that are neither ruled out nor reached."""
        return range(self._told.bound, self._to_beat)

    def __call__(self, data: callback_pb2.CallbackDataProto) -> callback_pb2.CallbackResultProto:
        stats = data.mip_stats
        if data.event == callback_pb2.CALLBACK_EVENT_MIP_SOLUTION:
            self._judge(data.primal_solution_vector)
        self._progress(
            stats.dual_bound if stats.HasField("dual_bound") else 0, stats.simplex_iterations
        )
        return callback_pb2.CallbackResultProto(terminate=bool(self._cuts))

    def end_round(self, result: result_pb2.SolveResultProto, workers: range) -> list[ProgramRow]:
        """Returns the rows that forbid the round's invalid solutions."""
        for solution in result.solutions[:1]:
            self._judge(solution.primal_solution.variable_values)
        bound = result.termination.objective_bounds.dual_bound
        if result.termination.reason == result_pb2.TERMINATION_REASON_INFEASIBLE:
            bound = workers.stop
        self._earlier_work = self._progress(bound, result.solve_stats.simplex_iterations)
        cuts, self._cuts = self._cuts, []
        return cuts

    def _judge(self, vector: SparseDoubleVectorProto) -> None:
        """Hands on a valid plan, or keeps the rows that forbid an invalid one."""
        chosen = set(np.array(vector.ids)[np.array(vector.values) > 0.5].tolist())
        candidate = Candidate(self._request.problem, self._variables, chosen)
        self._cuts += [cut for cut in candidate.cuts if cut not in self._cuts]
        if not candidate.cuts and (plan := candidate.plan()).workers < self._to_beat:
            self._to_beat = plan.workers
            self._tell(self._told._replace(plan=plan))

    def _progress(self, dual_bound: float, pivots: int) -> float:
        """Returns the work of all rounds so far."""
        bound = self._told.bound
        if math.isfinite(dual_bound):
            bound = max(bound, min(math.ceil(dual_bound - tuning.SLACK), self._to_beat))
        per_pivot = tuning.WORK_PER_PIVOT + tuning.WORK_PER_PIVOT_AND_TERM * self._terms
        work = self._earlier_work + tuning.WORK_PER_TERM * self._terms + per_pivot * pivots
        if bound > self._told.bound or work > self._told.work + tuning.WORK_BETWEEN_REPORTS:
            self._told = ScipReport(None, bound, max(work, self._told.work))
            self._tell(self._told)
        return work


def _model(program: LinearProgram) -> ModelProto:
    model = ModelProto()
    count = len(program.names)
    flags = [column not in program.times for column in range(count)]
    model.variables.ids.extend(range(count))
    model.variables.lower_bounds.extend([0] * count)
    model.variables.upper_bounds.extend(1 if flag else math.inf for flag in flags)
    model.variables.integers.extend(flags)
    model.objective.linear_coefficients.ids.extend(program.objective)
    model.objective.linear_coefficients.values.extend([1] * len(program.objective))

    rows = model.linear_constraints
    rows.ids.extend(range(len(program.limits)))
    for sense, limit in zip(program.senses, program.limits, strict=True):
        rows.lower_bounds.append(-math.inf if sense == "<=" else limit)
        rows.upper_bounds.append(math.inf if sense == ">=" else limit)
    row_of = np.repeat(np.arange(len(program.limits)), np.diff(program.row_starts))
    columns = np.array(program.columns, np.int64)
    order = np.lexsort((columns, row_of))
    matrix = model.linear_constraint_matrix
    matrix.row_ids.extend(row_of.tolist())
    matrix.column_ids.extend(columns[order].tolist())
    matrix.coefficients.extend(np.array(program.coefficients, np.float64)[order].tolist())
    return model


def _parameters(seed: int) -> parameters_pb2.SolveParametersProto:
    parameters = parameters_pb2.SolveParametersProto(random_seed=seed % 2**30)
    parameters.gscip.bool_params["misc/catchctrlc"] = False
    # The relaxation of the big-M rows is so weak that SCIP's usual way finds no plan of 70 tasks.
    parameters.gscip.emphasis = parameters.gscip.CP_SOLVER
    return parameters


def _events() -> callback_pb2.CallbackRegistrationProto:
    kinds = [callback_pb2.CALLBACK_EVENT_MIP_SOLUTION, callback_pb2.CALLBACK_EVENT_MIP_NODE]
    events = callback_pb2.CallbackRegistrationProto(request_registration=kinds)
    events.mip_solution_filter.skip_zero_values = True
    events.mip_node_filter.filter_by_ids = True  # With no ids: a node is only of use for its bound.
    return events
