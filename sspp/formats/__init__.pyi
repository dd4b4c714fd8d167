from . import bundled as bundled
from .areas import require_simple as require_simple
from .coordinates import parse_point as parse_point
from .files import read_text as read_text
from .limits import MAX_FILE_BYTES as MAX_FILE_BYTES
from .messages import Notes as Notes
from .native.write import to_json as to_json, to_toml as to_toml
from .opening import load as load, load_sector as load_sector, open_scenario as open_scenario
from .outlines import require_unswapped as require_unswapped
from .phraseology.headline import headline as headline
from .phraseology.holding import (
    Clearance as Clearance,
    Clearances as Clearances,
    clearance as clearance,
    clearances as clearances,
)
from .recordings.hindsight import hindsight as hindsight
from .recordings.moments import parse_moment as parse_moment
from .recordings.replay import Replay as Replay
from .request import Request as Request
from .saving import require_writable as require_writable, save as save, write_atomically as write_atomically
from .source import locate as locate
from .tables.write import to_columns as to_columns
from .times import utc as utc
from .values import parse_level as parse_level, parse_number as parse_number, parse_speed as parse_speed
from .wind.given import in_wind as in_wind
from .wind.text import parse_wind as parse_wind
