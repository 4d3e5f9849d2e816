"""The settings of a workspace: rvrp.toml, overridden by RVRP_ variables."""

import re
import zoneinfo
from collections.abc import Mapping
from datetime import date, datetime
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, PlainSerializer, field_validator
from pydantic_settings import BaseSettings, PydanticBaseSettingsSource, SettingsConfigDict

from rvrp.tasks.workspace.closed_days import closure
from rvrp.tasks.workspace.machine_zone import machine_zone_name
from rvrp.tasks.workspace.rush_hours import rush_periods
from rvrp.urls import without_secrets

# Each run stores the settings as JSON, and an address may hold a password or a key.
Address = Annotated[str, PlainSerializer(without_secrets, when_used="json"), Field(repr=False)]
_HOST = r"([\w.-]+|\[[\w:.]+\])(:\d+)?"
Method = Literal["search", "two-phase", "independent"]
CheckName = Literal[
    "volume", "missing_days", "new_customers", "service_drift", "history_length", "out_of_reach"
]


class _Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True
    )


class IngestSettings(_Section):
    columns: dict[str, str] = {}
    """Your header for each of our columns, as in { customer_id = "id" }; "" leaves one unread."""
    unread: list[str] = []
    """Headers that are only carried along, with no warning, as in ["Volume"]."""
    not_routed: dict[str, list[str]] = {}
    """Further marks of rows that are listed and not routed, as in { Status = ["on hold"] }."""
    repeated_rows: Literal["", "sum", "last"] = ""
    """Several rows of one order: sum adds up their loads, and last keeps the last."""
    hidden_rows: Literal["", "read", "skip"] = ""
    """Rows that a workbook hides: read, which is proposed, or skip."""
    sheet: str = ""
    """The sheet to read, where a workbook has several that may hold the data."""
    encoding: str = "Windows-1252"
    """The code page of text files that are not Unicode."""
    date_order: Literal["", "day-first", "month-first"] = ""
    """day-first or month-first, for dates like 5/1/2026; empty lets each layout show it."""
    decimal: Literal["", ".", ","] = ""
    """The decimal mark, for numbers like 1.234; empty lets each layout show it."""
    service_unit: Literal["", "seconds", "minutes", "hours"] = ""
    """The unit of service times: seconds, minutes or hours; empty goes by the header."""
    time_unit: Literal["", "seconds", "minutes", "hours"] = ""
    """What a time like 540 counts: seconds, minutes or hours; empty goes by the header."""
    matrix_unit: Literal["", "seconds", "minutes", "hours"] = ""
    """The unit of the matrix file's times: seconds, minutes or hours; empty goes by the header."""
    max_km_from_depot: float = Field(default=500.0, gt=0)
    """A request further than this from every depot is rejected."""
    max_rejected_share: float = Field(default=0.5, ge=0, le=1)
    """A file with a larger share of bad rows is refused whole."""

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str) -> str:
        try:
            b"a".decode(name, "ignore")
        except LookupError:
            raise ValueError("it should be a code page, such as Windows-1250") from None
        return name


class SourceSettings(_Section):
    url: Address = Field(default="", exclude=True)
    """The database to pull from, as in postgresql://name:password@host/erp or sqlite:///erp.db."""
    requests: str = ""
    """A query for the requests. Each query may use the dates :first and :last."""
    customers: str = ""
    """A query for the customer list."""
    couriers: str = ""
    """A query for the whole fleet."""
    results: str = ""
    """A query for what really happened, with each order's date and number."""

    @property
    def queries(self) -> dict[str, str]:
        """Those that are set, with the requests before their results."""
        names = ("couriers", "customers", "requests", "results")
        return {name: getattr(self, name) for name in names if getattr(self, name)}


class DestinationSettings(_Section):
    url: Address = Field(default="", exclude=True)
    """The database to which each published day is written, in the form of source.url."""
    workspace: str = Field(default="", max_length=200)
    """What tells this depot's rows there from those of others; empty means the folder's name."""


class ValidationSettings(_Section):
    stop_on: list[CheckName] = []
    """The checks whose findings stop the run. The others only warn."""
    stop_on_suites: list[str] = []
    """The suites in gx/expectations/ whose critical expectations stop the run when they fail."""
    volume_factor: float = Field(default=2.0, gt=1)
    """A day with this many times more, or fewer, requests than its weekday is a finding."""
    max_new_customer_share: float = Field(default=0.5, ge=0, le=1)
    """A day with a larger share of requests from unseen customers is a finding."""
    max_service_drift: float = Field(default=0.3, ge=0)
    """A day whose mean service time is further than this share from the history's is a finding."""


class TravelSettings(_Section):
    source: Literal["straight", "matrix", "osrm", "map"] = "straight"
    """Where travel times come from: straight lines, a matrix file, an osrm server, or the map."""
    speed_kmh: float = Field(default=40.0, gt=0)
    """straight: mean driving speed on the road."""
    detour: float = Field(default=1.3, ge=1)
    """Road distance over straight-line distance: for straight, and for kilometres not given."""
    rush: dict[str, float] = {}
    """Multiplies driving time during these hours, as in { "07:00-09:30" = 1.4 }."""
    spread: float = Field(default=0.15, ge=0, le=1)
    """How much a leg's time varies: its standard deviation over its mean. 0 is none."""
    common_share: float = Field(default=0.5, ge=0, le=1)
    """The share of that variance which is common to the whole day."""
    learn: bool = True
    """Use the driving times that the plan finds in served_at, and correct ranges by them."""
    matrix_file: str = "matrix.csv"
    """matrix: the file of from, to, minutes and optionally km, relative to the workspace."""
    osrm_url: Address = "http://127.0.0.1:5000"
    """osrm: the server's address, with name:password@ before the host if it asks for them."""
    osrm_profile: str = Field(default="driving", pattern=r"^[\w-]+$")
    """osrm: a word in its addresses. It chooses no vehicle: the server's map was built for one."""
    osrm_table_size: int = Field(default=100, ge=1, le=1000)
    """osrm: the most sources, and destinations, in one request: the server's --max-table-size."""
    osrm_timeout_seconds: float = Field(default=30.0, gt=0)
    """osrm: how long to wait for one answer."""
    max_snap_metres: float = Field(default=500.0, gt=0)
    """osrm, map: a stop further than this from a road is left unserved."""
    fall_back: bool = False
    """osrm: use straight lines, with a warning, when the server gives no travel times."""
    osrm_folder: str = ""
    """map: where OSRM's programs are, if they are neither installed with rvrp nor on the PATH."""
    max_map_mb: float = Field(default=250.0, gt=0)
    """map: the largest file that rvrp map takes, in megabytes."""

    @field_validator("rush")
    @classmethod
    def _periods_apart(cls, rush: dict[str, float]) -> dict[str, float]:
        rush_periods(rush)
        return rush

    @field_validator("osrm_url")
    @classmethod
    def _web_address(cls, url: str) -> str:
        if not re.fullmatch(rf"https?://([^\s/?#]*@)?{_HOST}([/?]\S*)?", url):
            raise ValueError(
                "it should be like http://name:password@host:5000, with %2F, %3F and %23 for "
                "/, ? and # in a password"
            )
        return url


class GeocoderSettings(_Section):
    service: str = ""
    """One of geopy's, such as nominatim, to be sent the addresses that the map does not have."""
    url: Address = ""
    """The service's address, if it is not its usual one, as in http://127.0.0.1:8080."""
    key: str = Field(default="", exclude=True, repr=False)
    """The service's key, if it needs one. It is never stored or shown."""
    seconds_between: float = Field(default=1.0, ge=0)
    """The least time between two questions: see the service's terms."""

    @field_validator("url")
    @classmethod
    def _web_address(cls, url: str) -> str:
        if url and not re.fullmatch(rf"https?://{_HOST}(/[^\s?#]*)?", url):
            raise ValueError("it should be like https://host:8080, with any key in geocoder.key")
        return url


class NightlySettings(_Section):
    cron: str = "0 22 * * *"
    """When rvrp serve starts the nightly run, in the workspace's time zone."""
    settle_seconds: float = Field(default=5.0, ge=0)
    """A file in inbox/ is read once it has not changed for this long."""
    replace: bool = False
    """The newest file in inbox/ for a date is the whole truth for it, and cancels other orders."""
    webhook: Address = Field(default="", exclude=True)  # even its host may be the secret
    """An address that is sent JSON when a night or a replan fails, or leaves work to do."""
    heartbeat: Address = Field(default="", exclude=True)
    """An address that is called after each completed night, so that a monitor notices silence."""
    closed: list[str] = []
    """Days to skip, as in ["2026-12-24", "2026-08-03..2026-08-14", "NL", "DE-BY"] for holidays."""

    @field_validator("closed", mode="before")
    @classmethod
    def _dates_or_countries(cls, entries: object) -> list[str]:
        texts = [str(e).strip() for e in (entries if isinstance(entries, list) else [entries])]
        for text in texts:
            closure(text)
        return texts


class ReplanSettings(_Section):
    days_ahead: int = Field(default=3, ge=0)
    """Replan when the horizon has fewer days left than this."""
    max_drift: float = Field(default=0.3, ge=0)
    """Replan when a day's share of new customers, or its service-time drift, is above this."""
    short_history_days: int = Field(default=60, ge=0)
    """A plan that learnt from fewer days than this is renewed when the history has doubled."""


class ReportSettings(_Section):
    days: int = Field(default=31, ge=1)
    """How many of the latest scheduled days the report holds."""
    tiles_url: Address = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
    """The street background of rvrp report --streets."""


class ExportSettings(_Section):
    columns: list[str] | Literal[""] = []
    """Your other columns to show on run sheets, as in ["Gate code", "Cash on delivery"]."""
    notes: bool = True
    """Show the notes for the driver, under a header such as Notes or Delivery instructions."""

    @field_validator("columns", mode="before")
    @classmethod
    def _headers(cls, columns: object) -> object:
        if columns == "" or (isinstance(columns, list) and all(type(c) is str for c in columns)):
            return columns
        raise ValueError('it should be a list of headers, such as ["Gate code"]')


class PlanSettings(_Section):
    method: Method = "search"
    """search is the best; two-phase is the dissertation's; independent plans each day alone."""
    same_courier: float = Field(default=0.95, ge=0, le=1)
    """search: the share of repeat visits to keep with the same courier; 0 turns consistency off."""
    max_change: float = Field(default=0.1, ge=0, le=1)
    """search: the share of visits that a plan may give to another courier; 1 lifts all limits."""
    arrival_shift: float = Field(default=0.0, ge=0)
    """search: the mean change in a customer's time to hold, in minutes; 0 holds times lightly."""
    effort: float = Field(default=1.0, gt=0, le=1000)
    """search: multiplies the iterations of planning."""
    history_days: int = Field(default=60, ge=1)
    """How many of the latest operating days a plan learns from."""
    horizon_days: int = Field(default=28, ge=1, le=3660)
    """Calendar days that a plan covers, unless --end is given."""
    uncertainty: Literal["hull", "box", "ellipsoid", "sigma"] = "hull"
    """The uncertainty set of the worst cases: hull, box or ellipsoid; or sigma for plan.sigmas."""
    sigmas: float = Field(default=1.0, ge=0, le=100)
    """sigma: how many standard deviations from its mean a worst case lies."""
    cut: float = Field(default=0.25, ge=0, le=1)
    """Customers with a higher probability are the regulars that the master starts from."""
    buffer: float = Field(default=0.5, ge=0, le=1)
    """two-phase: the share of each shift withheld in phase one."""
    phase_two: Literal["missing", "unserved"] = "missing"
    """two-phase: whom phase two adds: all who are missing, or the unserved, as published."""
    default_service_minutes: float = Field(default=5.0, ge=0)
    """The service time of a request that gives none, where the history gives none either."""


class ScheduleSettings(_Section):
    effort: float = Field(default=1.0, gt=0, le=1000)
    """search: multiplies the iterations of a day."""
    seconds: float = Field(default=0.0, ge=0)
    """search: a time budget for each day instead, so reruns may differ; 0 means none."""
    on_time: float = Field(default=0.95, ge=0.5, lt=1)
    """With uncertain service or driving, the chance to aim for at each deadline; 0.5: no margin."""
    within_capacity: float = Field(default=0.95, ge=0.5, lt=1)
    """With uncertain loads, the chance to aim for that a trip's load fits; 0.5: no margin."""
    load_protection: Literal["chance", "set"] = "chance"
    """chance goes by within_capacity; set holds each trip for all of plan.uncertainty's set."""
    departure: Literal["shift-start", "flexible"] = "flexible"
    """When couriers leave: shift-start, or flexible for the time that makes a route cheapest."""
    balance: float = Field(default=0.0, ge=0, le=1)
    """From 0 to 1: how much it matters that those who work have even duties."""
    hard_deadlines: bool = False
    """Leave a request unserved rather than plan it late."""
    carry_over: bool = False
    """Take the orders that a day left unserved along to the next, once, at a higher priority."""
    recourse: Literal["hybrid", "omit", "reschedule"] = "hybrid"
    """two-phase: how the master becomes a day's routes: hybrid, omit or reschedule."""
    ties: Literal["nearest", "deadline"] = "deadline"
    """two-phase, independent: of equally cheap stops, the nearest goes first, or by deadline."""


class WeightSettings(_Section):
    drive: float = Field(default=1.0, ge=0)
    """The cost of a minute of driving."""
    wait: float = Field(default=1.0, ge=0)
    """The cost of a minute of waiting for a window to open."""
    late: Annotated[float, Field(ge=0, allow_inf_nan=False)] | Literal["first"] = "first"
    """first puts being on time before any cost; a number is the cost of a minute of lateness."""
    common_leg: float = Field(default=0.5, ge=0)
    """reschedule: the reward for a minute driven on a leg of the master plan."""


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="RVRP_",
        env_nested_delimiter="__",
        env_ignore_empty=True,
        extra="forbid",
        frozen=True,
        use_attribute_docstrings=True,
    )

    seed: int = Field(default=0, ge=0, lt=2**63)
    """The same input, settings and seed give the same plan."""
    threads: int = Field(default=0, ge=0)
    """Days, or parts of a large day, solved at once; 0 is one a core. It changes no result."""
    timezone: str = ""
    """The depot's time zone, such as Europe/Amsterdam; empty means this machine's."""
    travel: TravelSettings = TravelSettings()
    plan: PlanSettings = PlanSettings()
    schedule: ScheduleSettings = ScheduleSettings()
    weights: WeightSettings = WeightSettings()
    ingest: IngestSettings = IngestSettings()
    source: SourceSettings = SourceSettings()
    destination: DestinationSettings = DestinationSettings()
    geocoder: GeocoderSettings = GeocoderSettings()
    validation: ValidationSettings = ValidationSettings()
    nightly: NightlySettings = NightlySettings()
    replan: ReplanSettings = ReplanSettings()
    report: ReportSettings = ReportSettings()
    export: ExportSettings = ExportSettings()

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        if name and name not in zoneinfo.available_timezones():
            raise ValueError("it should be a time zone's name, such as Europe/Amsterdam")
        return name

    @property
    def chosen_zone(self) -> zoneinfo.ZoneInfo | None:
        """The zone that the setting names, or None, which `datetime` takes as this machine's."""
        return self.zone if self.timezone else None

    def today(self) -> date:
        return datetime.now(self.chosen_zone).date()

    @property
    def zone(self) -> zoneinfo.ZoneInfo:
        return zoneinfo.ZoneInfo(self.timezone or machine_zone_name())

    @classmethod
    def settings_customise_sources(
        cls,
        settings_cls: type[BaseSettings],
        init_settings: PydanticBaseSettingsSource,
        env_settings: PydanticBaseSettingsSource,
        dotenv_settings: PydanticBaseSettingsSource,
        file_secret_settings: PydanticBaseSettingsSource,
    ) -> tuple[PydanticBaseSettingsSource, ...]:
        return env_settings, init_settings

    def changed(self, **sections: Mapping[str, object]) -> Self:
        """A copy with these values, unchecked, as in changed(plan={"effort": 0.5})."""
        update = {
            name: getattr(self, name).model_copy(update=own) for name, own in sections.items()
        }
        return self.model_copy(update=update)
