"""The example that the page opens on: a main road through a village. It is ours."""

from emission.engine.fields import Data

MAIN_ROAD: Data = {"entry": "quick", "road_type": "HVS-50", "dtv": 8000, "surface": "acmr8", "gradient_percent": 2}
