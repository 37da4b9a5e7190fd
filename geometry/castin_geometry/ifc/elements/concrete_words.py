"""What the name of a loose body suggests: something cast onto an element, or no concrete at all."""

from __future__ import annotations

from functools import lru_cache

from castin_geometry.ifc.elements import words
from castin_geometry.ifc.elements.words import any_of, plain, subject_of

_SWEEP = any_of(
    """wall_sweep slab_edge profilierte_wand wandprofil plattenkante deckenkante profil_en_relief
    bord_de_dalle barrido_de_muro borde_de_losa estrusione_muro"""
)
_ATTACHMENT = any_of(
    """<ledges?> corbel <upstand <downstand <nibs?> <haunch <k[eu]rbs?> <curbs?> <cornice <sills?> <ribs?>
    thickening konsol <consoles?> aufkantung <gesims <rippe> <nok(ken)?> oplegnok <opstand <corbeau becquet
    <releve> mensula <mensol <wspornik"""
)
_DOWNSTAND = any_of("<downstand <ribs?> <rippe> <nibs?> thickening <haunch slab_edge plattenkante retombee")
# "Ledge beam" is a beam, where "beam ledge" is a ledge.
_MEMBER_WITH = any_of("(ledge|corbel|upstand|downstand|rib|sill|curb|kerb)_(beam|column|wall|slab|panel)")
_JOINT = any_of("<joints?> <fugen?> <voeg <infill <stitch <bedding <packer")
_MARKER = any_of(
    """<origin> <ursprung nullpunkt nulpunt origo> (base|survey|reference|zero|insertion|coordination)_point
    basispunkt einfue?gepunkt vermessungspunkt koordinationskoe?rper north_(arrow|point) nordpfeil noordpijl
    point_(de_base|zero|d_origine) punto_(base|de_origen) <geo_ref"""
)
_SCENERY = any_of(
    """<trees?> <shrub <bush(es)?> <hedge <plant(s|ing)> <rpc> entourage <(laub|nadel)?baum> <baume> strauch
    bepflanzung <boom> <bomen> <arbres?> <arbol <alber[oi]> <arvore <drzewo <cars?>(?!_park) <vehicle <pkw>
    <person> <people> <trims?> skirting baseboard architrave mou?lding <casing <fascia <gutter flashing
    (sockel|fuss|zier|rand)_leiste <plinthe rodapie battiscopa furniture <moe?bel <meubel mobilier casework
    <(model|3_d)_text modelltext"""
)


@lru_cache(maxsize=16384)
def names_attachment(text: str) -> bool:
    """A ledge, corbel, upstand or the like."""
    subject = subject_of(text)
    return bool(_SWEEP.search(subject) or (_ATTACHMENT.search(subject) and not _MEMBER_WITH.search(subject)))


def names_downstand(text: str) -> bool:
    return _DOWNSTAND.search(subject_of(text)) is not None


@lru_cache(maxsize=16384)
def names_site_work(text: str) -> bool:
    """What is poured once the element stands."""
    is_joint = _JOINT.search(subject_of(text)) is not None and not names_attachment(text)
    return is_joint or words.names_in_situ(text) or words.names_grout(text) or words.names_blinding(text)


@lru_cache(maxsize=16384)
def names_marker(text: str) -> bool:
    """The body that marks a project's origin, which is often given the first material in the list."""
    return _MARKER.search(plain(text)) is not None and not words.names_member(text)


@lru_cache(maxsize=16384)
def names_scenery(labels: tuple[str, ...]) -> bool:
    """Trees, cars, trims and furniture, unless they are said to be of concrete."""
    text = " ".join(labels)
    if words.mentions_concrete(text) or words.names_precast(text):
        return False
    return _SCENERY.search(plain(text)) is not None or any(map(names_marker, labels))
