#include "exact/simplex.h"

#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>
#include <algorithm>
#include <memory>
#include <numeric>
#include <vector>

struct Simplex {
    ClpSimplex model;
    SimplexMeter *meter = nullptr;
    void *context = nullptr;
    int64_t pivots = 0;
    /* Clp frees memory twice if a handler's clone() throws, so the clone is made beforehand. */
    std::unique_ptr<ClpEventHandler> next_clone;

    int64_t pivot_work() const {
        return 500 + 4 * int64_t{model.numberRows()} + model.numberColumns() +
               model.getNumElements() / 4;
    }
    /* Setting up and factorising cost about as much as this many pivots. */
    int64_t start_work() const {
        return 10000 + 10 * pivot_work();
    }
};

namespace {

const unsigned SKIP_MATRIX_CHECKS = 128, KEEP_YOUNG_FACTORS = 2048;

/* Clp calls this after each pivot. */
class PivotMeter : public ClpEventHandler {
  public:
    explicit PivotMeter(Simplex *owner) : simplex(owner) {}
    int event(Event which) override {
        if (which != endOfIteration)
            return -1;
        simplex->pivots++;
        return simplex->meter(simplex->context, simplex->pivot_work()) ? -1 : 0;
    }
    ClpEventHandler *clone() const override {
        return simplex->next_clone ? simplex->next_clone.release() : new PivotMeter(*this);
    }

  private:
    Simplex *simplex;
};

template <typename Action> bool guarded(Action action) {
    try {
        action();
        return true;
    } catch (...) {
        return false;
    }
}

} // namespace

Simplex *simplex_new(SimplexMeter *meter, void *context) {
    Simplex *simplex = nullptr;
    if (guarded([&] {
            simplex = new Simplex;
            simplex->meter = meter;
            simplex->context = context;
            PivotMeter handler(simplex);
            simplex->next_clone = std::make_unique<PivotMeter>(simplex);
            simplex->model.setLogLevel(0);
            simplex->model.passInEventHandler(&handler);
            simplex->model.scaling(0); /* the rows come scaled */
            simplex->model.setPerturbation(50);
            simplex->model.setSpecialOptions(SKIP_MATRIX_CHECKS | KEEP_YOUNG_FACTORS);
        }))
        return simplex;
    delete simplex;
    return nullptr;
}

void simplex_free(Simplex *simplex) {
    delete simplex;
}

bool simplex_add_rows(Simplex *simplex, const SparseLines *rows, const double *least) {
    return rows->count == 0 || guarded([&] {
               simplex->model.addRows(rows->count, least, nullptr, rows->starts, rows->indices,
                                      rows->values);
           });
}

bool simplex_add_columns(Simplex *simplex, const SparseLines *columns, const double *costs) {
    return columns->count == 0 || guarded([&] {
               std::vector<double> upper(columns->count, 1.0);
               simplex->model.addColumns(columns->count, nullptr, upper.data(), costs,
                                         columns->starts, columns->indices, columns->values);
           });
}

bool simplex_remove_rows(Simplex *simplex, const int *rows, int count) {
    return count == 0 || guarded([&] { simplex->model.deleteRows(count, rows); });
}

bool simplex_remove_columns(Simplex *simplex, const int *columns, int count) {
    return count == 0 || guarded([&] { simplex->model.deleteColumns(count, columns); });
}

void simplex_set_bounds(Simplex *simplex, int column, double lower, double upper) {
    simplex->model.setColumnBounds(column, lower, upper);
}

SimplexStatus simplex_solve(Simplex *simplex, double limit) {
    ClpSimplex &model = simplex->model;
    simplex->meter(simplex->context, simplex->start_work());
    model.setDualObjectiveLimit(std::min(limit, COIN_DBL_MAX));
    /* Only a solve that cycles needs this many pivots. */
    model.setMaximumIterations(1000 + 50 * (model.numberRows() + model.numberColumns()));
    if (!guarded([&] { model.dual(); }))
        return SIMPLEX_NO_MEMORY;
    return model.isProvenOptimal() ? SIMPLEX_OPTIMAL : SIMPLEX_UNFINISHED;
}

/* Gives each sum a basic column of its own, and returns those. */
static std::vector<int> add_sum_columns(ClpSimplex &model, const SparseLines *sums) {
    int count = sums->count, first_row = model.numberRows();
    std::vector<double> zeros(count), minus_ones(count, -1.0), upper(count, 1e3);
    std::vector<int> rows(count), starts(count + 1), columns(count);
    std::iota(rows.begin(), rows.end(), first_row);
    std::iota(starts.begin(), starts.end(), 0);
    std::iota(columns.begin(), columns.end(), model.numberColumns());
    model.addRows(count, zeros.data(), zeros.data(), sums->starts, sums->indices, sums->values);
    model.addColumns(count, nullptr, upper.data(), nullptr, starts.data(), rows.data(),
                     minus_ones.data());
    for (int i = 0; i < count; i++) {
        model.setRowStatus(rows[i], ClpSimplex::atLowerBound);
        model.setColumnStatus(columns[i], ClpSimplex::basic);
    }
    return columns;
}

bool simplex_probe(Simplex *simplex, const SparseLines *sums, int pivots, double *down,
                   double *up) {
    simplex->meter(simplex->context, simplex->start_work() * (4 + sums->count) / 2);
    return guarded([&] {
        simplex->next_clone = std::make_unique<PivotMeter>(simplex);
        ClpSimplex model(simplex->model);
        std::vector<int> columns = add_sum_columns(model, sums);
        size_t trials = 2 * columns.size();
        std::vector<double> unused(model.numberColumns());
        std::vector<double *> solutions(trials, unused.data());
        std::vector<int> statuses(trials), iterations(trials);
        std::fill_n(down, sums->count, 0.0);
        std::fill_n(up, sums->count, 1.0);
        model.setMaximumIterations(pivots);
        model.strongBranching(sums->count, columns.data(), up, down, solutions.data(),
                              statuses.data(), iterations.data(), false, false);
    });
}

double simplex_objective(const Simplex *simplex) {
    return simplex->model.objectiveValue();
}

const double *simplex_values(const Simplex *simplex) {
    return simplex->model.getColSolution();
}

const double *simplex_duals(const Simplex *simplex) {
    return simplex->model.getRowPrice();
}

bool simplex_row_is_basic(const Simplex *simplex, int row) {
    return simplex->model.getRowStatus(row) == ClpSimplex::basic;
}

bool simplex_column_is_basic(const Simplex *simplex, int column) {
    return simplex->model.getColumnStatus(column) == ClpSimplex::basic;
}

int64_t simplex_pivots(const Simplex *simplex) {
    return simplex->pivots;
}

int64_t simplex_entries(const Simplex *simplex) {
    return simplex->model.getNumElements();
}
