"""The lossless year in PyPSA with HiGHS, as one LP. Prints its cost and seconds as the last line."""

import json
import time

import model
from scripts.pypsa_network import network

if __name__ == "__main__":
    nordic = model.load_case("nordic-2017")
    start = time.perf_counter()
    year = network(nordic, last_resorts=False)
    year.optimize(solver_name="highs", solver_options={"output_flag": False})
    print(json.dumps({"seconds": time.perf_counter() - start, "cost": float(year.objective)}))
