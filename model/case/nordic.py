"""What the authors' tables leave unsaid: which zone or line each row stands for, and its linear factor."""

NAME = "nordic-2017"
REPOSITORY = "antosat/Nordic-Market-Model"
COMMIT = "af4df8de4234cf1b93b29d92466496e5f3c27fb8"

DESCRIPTION = "The Nordic day-ahead market in every hour of 2017, as the paper's authors modelled it."
CREDIT = (
    f"Data: Nordic Market Model, © 2019 Andrea Tosatto, MIT licence (github.com/{REPOSITORY}). "
    "HVDC linear factors: Table III of Tosatto and Chatzivasileiadis (2021). "
    "AC linear factors: the paper's rule applied to Nord Pool's day-ahead flows of 2017."
)

MARKET_ZONES = {
    "DK1": "West Denmark",
    "DK2": "East Denmark",
    "NO1": "Southeast Norway",
    "NO2": "Southwest Norway",
    "NO3": "Central Norway",
    "NO4": "North Norway",
    "NO5": "West Norway",
    "SE1": "North Sweden",
    "SE2": "North-central Sweden",
    "SE3": "South-central Sweden",
    "SE4": "South Sweden",
    "FI": "Finland",
}
NEIGHBOURS = {
    "DE": "Germany",
    "NL": "Netherlands",
    "PL": "Poland",
    "LT": "Lithuania",
    "EE": "Estonia",
    "RU": "Russia",
}

# By how many per cent a zone's price moves for each GW, in a replay. These are an assumption. Together they
# give 0.6 €/MWh for each GW, the median slope of Nord Pool's system bid curves on 14 February 2017, shared
# among the zones by how price moved with output within the days of that year.
SLOPES = dict(zip(MARKET_ZONES, (45, 40, 45, 7, 35, 25, 12, 25, 20, 40, 45, 45), strict=True))
FLOW_BASED_SINCE = "2024-10-30T00:00+01:00"
# The line, the first hour and the share of what is sent. Read from the published prices.
FACTORS_IN_FORCE = [("Skagerrak", "2021-02-18T00:00+01:00", 0.029)]
# The factors on cables to neighbours. No preset holds them: a scenario names them, under `trade`.
CABLE_FACTORS = {"NorNed": 0.032, "Baltic Cable": 0.024}
# The day-ahead market's highest price in €/MWh, and its first hour. Before, it was a case's usual 3,000.
RAISED_PRICE_CAP = (4000.0, "2022-05-10T00:00+02:00")
# The links that opened after 2017: their zones, and the month or the day.
LATER_LINKS = {
    "COBRAcable": ("DK1", "NL", "September 2019"),
    "NordLink": ("NO2", "DE", "December 2020"),
    "Kriegers Flak": ("DK2", "DE", "December 2020"),
    "SouthWest Link": ("SE3", "SE4", "27 July 2021"),
    "North Sea Link": ("NO2", "GB", "1 October 2021"),
    "Viking Link": ("DK1", "GB", "29 December 2023"),
}

# The zones of each regional group, in the order of their area numbers.
AREAS = {
    "UCTE": ["DK1", "DE"],
    "Nordic": ["DK2", "NO1", "NO2", "NO3", "NO4", "NO5", "SE1", "SE2", "SE3", "SE4", "FI", "RU"],
}

# In the order of CAP.<group>.AC, which is also that of the PTDF's rows.
AC_LINES = {
    "UCTE": ["DK1-DE"],
    "Nordic": [
        *("DK2-SE4", "NO1-NO2", "NO1-NO3", "NO1-NO5", "NO1-SE3", "NO2-NO5", "NO3-NO4", "NO3-NO5"),
        *("NO3-SE2", "NO4-SE1", "NO4-SE2", "SE1-SE2", "SE1-FI", "SE2-SE3", "SE3-SE4", "FI-RU"),
    ],
}

# In the order of interHVDC and CAP.FBMC.HVDC. The comment above the latter swaps the second and third.
LINKS_BETWEEN_GROUPS = {
    "Storebælt": ("DK1", "DK2"),
    "Konti-Skan": ("DK1", "SE3"),
    "Skagerrak": ("DK1", "NO2"),
    "Kontek": ("DK2", "DE"),
    "NorNed": ("NO2", "NL"),
    "Baltic Cable": ("SE4", "DE"),
    "SwePol": ("SE4", "PL"),
    "NordBalt": ("SE4", "LT"),
    "EstLink": ("FI", "EE"),
}
LINKS_WITHIN_NORDIC = {"Fenno-Skan": ("SE3", "FI")}

# The links whose exchanges are the loads of RG_FBMC, in order.
FIXED_LINKS = ["Baltic Cable", "Kontek", "NorNed", "SwePol", "NordBalt", "EstLink"]

# The secant through each line's median flow of 2017.
ALPHAS = {
    # Tosatto and Chatzivasileiadis (2021), Table III.
    "Storebælt": 0.0142,
    "Konti-Skan": 0.0156,
    "Skagerrak": 0.0159,
    "Fenno-Skan": 0.0124,
    "Kontek": 0.0184,
    "NorNed": 0.0373,
    "Baltic Cable": 0.0184,
    "SwePol": 0.0266,
    "NordBalt": 0.0132,
    "EstLink": 0.0090,
    # The paper prints none for AC lines. These follow its rule, on Nord Pool's day-ahead flows.
    "DK2-SE4": 0.0036,
    "NO1-NO2": 0.0125,
    "NO1-NO3": 0.0080,
    "NO1-NO5": 0.0175,
    "NO1-SE3": 0.0076,
    "NO2-NO5": 0.0126,
    "NO3-NO4": 0.0317,
    "NO3-NO5": 0.0120,
    "NO3-SE2": 0.0064,
    "NO4-SE1": 0.0068,
    "NO4-SE2": 0.0175,
    "SE1-SE2": 0.0027,
    "SE1-FI": 0.0171,
    "SE2-SE3": 0.0117,
    "SE3-SE4": 0.0063,
}


DEMO_CREDIT = (
    "Synthetic data, fitted to summary figures of the Nordic Market Model, © 2019 Andrea Tosatto, "
    f"MIT licence (github.com/{REPOSITORY}), which also gives the lines and loss coefficients."
)
