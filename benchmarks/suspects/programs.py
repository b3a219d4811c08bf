"""Linear relaxations, for the solvers that round them."""

import highspy


def minimise(costs, rows):
    """A cheapest point of the unit cube with sum(row[i] * x[i]) >= least for each (row, least)."""
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("threads", 1)
    scale = max(costs, default=0) or 1
    for cost in costs:
        model.addCol(float(cost / scale), 0, 1, 0, [], [])
    for row, least in rows:
        model.addRow(least, highspy.kHighsInf, len(row), list(row), list(row.values()))
    model.run()
    return model.getSolution().col_value


def simplex_points(network, terminals):
    """Each node's share of each terminal, in the relaxation of Călinescu, Karloff and Rabani."""
    column = {pair: i for i, pair in enumerate((v, t) for v in network.around for t in terminals)}
    costs = [0] * len(column)
    rows = [({column[t, t]: 1}, 1) for t in terminals]
    rows += [({column[v, t]: sign for t in terminals}, sign) for v in network.around for sign in (1, -1)]
    for u, v, weight in network.edges():
        for t in terminals:
            rows.append(({len(costs): 1, column[u, t]: -1, column[v, t]: 1}, 0))
            costs.append(weight)
    point = minimise(costs, rows)
    return {v: {t: point[column[v, t]] for t in terminals} for v in network.around}
