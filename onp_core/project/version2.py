"""Versions 1 and 2 saved patterns. How each was counted then makes it a rule."""

from dataclasses import dataclass, replace

from onp_core.model.pattern import Pattern
from onp_core.project.model import Project
from onp_core.rules.named import NamedRule
from onp_core.rules.rule import Rule
from onp_core.symbols.meanings import Meanings, Vocabulary


@dataclass(frozen=True)
class _Star:
    pattern: Pattern
    note: str = ""
    meanings: Meanings = ()


@dataclass(frozen=True)
class _View:
    selection: Pattern | None = None
    finding_pattern: Pattern | None = None


@dataclass(frozen=True)
class SavedPatterns:
    """The part of project.json that version 3 has in another form."""

    version: int
    stars: tuple[_Star, ...]
    view: _View

    def added_to(self, project: Project) -> Project:
        vocabulary = Vocabulary(project.database)
        stars = []
        for star in self.stars:
            rule = self._starred_rule(star.pattern, project)
            # A star of version 1 was shown under the bins that the project was saved with.
            new = rule.mentions - star.pattern.mentions if self.version > 1 else rule.mentions
            meanings = dict(star.meanings + vocabulary.meanings_of(new))
            stars.append(
                NamedRule(replace(rule, meanings=tuple(sorted(meanings.items()))), star.note)
            )
        project = replace(project, stars=tuple(stars))
        if (pattern := self.view.selection) is None:
            return project
        is_finding = pattern == self.view.finding_pattern
        rule = (
            Rule(pattern)
            if is_finding
            else Rule.matched_as(pattern, project.request.rules_for(pattern))
        )
        rule = rule.made_on(project.database)
        return replace(
            project,
            selection=rule,
            view=replace(project.view, is_selection_fixed=is_finding),
        )

    def _starred_rule(self, pattern: Pattern, project: Project) -> Rule:
        if pattern == self.view.finding_pattern:
            return Rule(pattern)
        if project.mined is not None and project.mined.table.row_of(pattern) is not None:
            return Rule.matched_as(pattern, project.mined.table.result.settings.rules)
        if self.version > 1 and _has_the_shape_of_a_finding(pattern, project):
            return Rule(pattern)
        return Rule.matched_as(pattern, project.request.rules_for(pattern))


def _has_the_shape_of_a_finding(pattern: Pattern, project: Project) -> bool:
    """Findings had one absence, and from 0 a gap with no limit or, for an outcome, up to 2."""
    gap = pattern.gap
    is_link = project.view.outcome is not None and gap in ((0, 1), (0, 2))
    is_own_gap = gap.high is None or is_link or (bool(gap.low) and gap != project.request.gap)
    return pattern.length <= 2 and pattern.negations == 1 and is_own_gap
