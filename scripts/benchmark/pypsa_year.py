"""The lossless year in PyPSA with HiGHS, as one LP. Prints its cost and seconds as the last line."""

import json
import time

import pandas as pd
import pypsa

import model


def network(case: model.Case) -> pypsa.Network:
    zones, lines, offers = case.market_zones, case.market_lines, case.generators
    n = pypsa.Network()
    n.set_snapshots(case.times.tz_localize(None))

    def series(name: str, columns: list[str]) -> pd.DataFrame:
        return pd.DataFrame(case.values(name, columns), n.snapshots, columns)

    demand = series("load", zones) - series("wind", zones) - series("solar", zones)
    for line, flow in series("exchanges", case.fixed_lines).items():
        for end, sign in (("from", 1), ("to", -1)):
            if (zone := case.lines[end][line]) in zones:
                demand[zone] += sign * flow
    n.add("Bus", zones)
    n.add("Load", zones, bus=zones, p_set=demand)
    n.add(
        "Generator", offers.index, bus=offers["zone"], p_nom=offers["capacity"], marginal_cost=offers["cost"]
    )
    ends, rating = case.lines.loc[lines], 10_000
    limits = {"p_max_pu": series("forward", lines) / rating, "p_min_pu": -series("backward", lines) / rating}
    n.add("Link", lines, bus0=ends["from"], bus1=ends["to"], p_nom=rating, **limits)
    return n


if __name__ == "__main__":
    nordic = model.load_case("nordic-2017")
    start = time.perf_counter()
    year = network(nordic)
    year.optimize(solver_name="highs", solver_options={"output_flag": False})
    print(json.dumps({"seconds": time.perf_counter() - start, "cost": float(year.objective)}))
