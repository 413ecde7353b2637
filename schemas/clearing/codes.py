"""The codes of a clearing house's registers. The member `BR` may have a cluster `BR01`, with a section `BR01007`."""

from typing import Any, Self

from pydantic_core import core_schema

MAIN, LIQUIDATION = "000", "LIQ"


class _Code(str):
    length: int

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> core_schema.CoreSchema:
        symbols = core_schema.str_schema(pattern=f"^[0-9A-Za-z]{{{cls.length}}}$")
        return core_schema.no_info_after_validator_function(cls, symbols)


class SectionCode(_Code):
    """XXYYZZZ, where XXYY is the cluster's code."""

    length = 7

    @property
    def cluster(self) -> "ClusterCode":
        return ClusterCode(self[: ClusterCode.length])

    @property
    def is_main(self) -> bool:
        return self == self.cluster.main_section

    @property
    def is_liquidation(self) -> bool:
        return self == self.cluster.liquidation_section

    def moved_to(self, cluster: str) -> Self:
        return type(self)(cluster + self.removeprefix(self.cluster))


class ClusterCode(_Code):
    """XXYY, where XX is the member's identifier."""

    length = 4

    @property
    def identifier(self) -> str:
        return self[:2]

    @property
    def main_section(self) -> SectionCode:
        """It has whatever is entered for the cluster as a whole."""
        return SectionCode(self + MAIN)

    @property
    def liquidation_section(self) -> SectionCode:
        """It takes the balancing trades of others' close-outs."""
        return SectionCode(self + LIQUIDATION)
