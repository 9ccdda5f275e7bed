"""The prices and flows that a replay starts from.

sorting    any set of downloads -> which columns hold prices, flows or capacities
plans      those -> tables on one run of steps, and the replay, with what was read and left out
fit        whether the flows suit the prices, which shows a wrong sign or time zone
entsoe     one request to ENTSO-E's web API, with the token kept secret
fetching   a year of such requests, which can be resumed
"""
