"""SciPy's components and scikit-learn's mixture, each from a Parquet file."""

import sys
import warnings

import numpy as np
import pyarrow.parquet as pq


def components(file: str) -> list[object]:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    edges = pq.read_table(file)
    one, other = edges["a"].to_numpy(), edges["b"].to_numpy()
    size = max(one.max(), other.max()) + 1
    graph = coo_array((np.ones(len(one), dtype=np.int8), (one, other)), shape=(size, size))
    count, labels = connected_components(graph, directed=False)
    # SciPy takes every number for a node, also one that no edge has.
    present = np.zeros(size, dtype=bool)
    present[one] = present[other] = True
    nodes = np.flatnonzero(present)
    least = np.full(count, size)
    np.minimum.at(least, labels[nodes], nodes)
    return [len(nodes), least[labels[nodes]].sum()]


def mixture(file: str) -> list[object]:
    from sklearn.mixture import GaussianMixture

    warnings.simplefilter("ignore")
    start = pq.read_table(file + ".start").sort_by("component").to_pydict()
    points = np.column_stack([column.to_numpy() for column in pq.read_table(file).columns])
    fit = GaussianMixture(
        len(start["weight"]),
        covariance_type="diag",
        max_iter=10,
        tol=0,
        init_params="random_from_data",
        weights_init=start["weight"],
        means_init=start["mean"],
        precisions_init=1 / np.array(start["covariance"]),
    ).fit(points)
    return [round((fit.weights_**2).sum() * 1e6), round(fit.covariances_.sum() * 1e3)]


if __name__ == "__main__":
    for line in sys.stdin:
        task, path = line.rstrip("\n").split(" ", 1)
        print(*{"components": components, "mixture": mixture}[task](path), flush=True)
