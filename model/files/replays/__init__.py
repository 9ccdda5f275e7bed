"""The prices and flows that a replay starts from.

sorting    any set of downloads -> which columns hold prices, flows or capacities
plans      those -> tables on one run of steps, and the replay, with what was read and left out
fit        whether the flows suit the prices, which shows a wrong sign or time zone
answers    what an answer of ENTSO-E's web API means
entsoe     requests to it, within its limits and with the token kept secret
fetching   a year of such requests, which can be resumed
"""
