"""The market game: teams bid their plants, and each round changes one rule of the clearing.

game      what a game is made of                reading   its file -> a Game, or every problem
market    bids -> an Outcome, by the Engine     reasons   why a bid won or failed
bids      a bid as typed, and simple bidders    play      a game under way in a room
debrief   what the rules did, and the bids

docs/reference/game.md gives the rules and the file's format.
"""
