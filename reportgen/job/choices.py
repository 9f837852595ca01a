"""What a job file may say for all its data sets, and each data set may say for itself."""

from typing import Annotated, Literal

from pydantic import Field

from reportgen.job.decisions import AcceptModel, ForecastRequest, ReplacementCosts, Requirement, SparesRequest
from reportgen.job.section import Section
from reportgen.job.sources import Acknowledged
from reportgen.job.values import AnyCase, Percent, Positive, Several, Share, Text

ModelName = Literal[
    "weibull",
    "best",
    "exponential",
    "lognormal",
    "loglogistic",
    "weibull-3p",
    "weibull-mixture",
    "limited-failure",
    "normal",
]

MOST_TIMES = 100
MOST_AGES = 20


class Choices(Section):
    """What the job says for all its data sets, and a data set may say for itself."""

    unit: Text | None = Field(
        None, description="The unit of every time in the data and the job, such as hours or cycles."
    )
    model: Annotated[ModelName, AnyCase] = Field(
        "weibull",
        description="The life distribution that is used for estimates and verdicts. With best, a clearly better "
        "model replaces a rejected Weibull.",
    )
    method: Annotated[Literal["mle", "rry", "rrx"], AnyCase] = Field(
        "mle",
        description="The estimation method: maximum likelihood (mle), or rank regression on Y (rry) or on X (rrx).",
    )
    bounds: Annotated[Literal["auto", "likelihood", "fisher"], AnyCase] = Field(
        "auto",
        description="The method for confidence intervals: chosen to suit the data, likelihood ratio, or Fisher matrix.",
    )
    ranks: Annotated[Literal["median", "mean", "hazen", "kaplan-meier"], AnyCase] = Field(
        "median", description="The plotting positions for probability plots and rank regression."
    )
    mission_times: Several[Positive] = Field(
        [], max_length=MOST_TIMES, description="The times at which to estimate the reliability."
    )
    warranty_times: Several[Positive] = Field(
        [], max_length=MOST_TIMES, description="The warranty periods for which to estimate the fraction that fails."
    )
    ages: Several[Positive] = Field(
        [], max_length=MOST_AGES, description="The ages at which to estimate the remaining life of a surviving unit."
    )
    b_lives: Several[Percent] = Field(
        [1, 10, 50],
        max_length=MOST_TIMES,
        description="The B-lives to estimate, each as a cumulative percent failed. For example, 10 gives B10.",
    )
    requirements: Several[Requirement] = Field(
        [], max_length=MOST_TIMES, description="The reliability requirements to judge."
    )
    accept_model: AcceptModel | None = Field(
        None,
        description="Your reason for using the model to judge requirements even if it fails its checks. Give one "
        "reason, or one for each part of the model.",
    )
    forecast: ForecastRequest | None = None
    spares: SparesRequest | None = Field(None, description="The terms from which to find the stock of spares to hold.")
    warranty: Positive | None = Field(
        None, description="The length of the warranty. Failures after this age are not recorded in the data."
    )
    acknowledged: Acknowledged = Field(
        {},
        description="The months of shipment, or values such as Plant=East, whose alarms are known, each with a reason.",
    )
    max_return_rate: Share | None = Field(
        None, description="The highest acceptable fraction of units returned under warranty, such as 2%."
    )
    replacement: ReplacementCosts | None = Field(
        None, description="The costs from which to find the optimum age for preventive replacement."
    )
