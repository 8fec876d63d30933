//! The notes and doubts of `mmod` and `ballistic-limit`.

/// Those of shields, which both models raise.
pub mod shield {
    standoff_core::codes! {
        MATERIAL = doubt(
            "wall-not-aluminium",
            "The equation was fitted to walls of one material, most often aluminium, and this wall is of another. `single-wall` overrates titanium, for one.",
            "Use an equation for that material: `titanium-plate`, `steel-plate`, `fibreglass-plate`, `single-plate` with its `k`, or a script function.",
        );
        DENSE = doubt(
            "dense-particles",
            "The particles are denser than 4 g/cm^3. The equations of spaced shields were fitted to aluminium projectiles, and overrate a shield against steel, which its bumper does not melt.",
            "Use an equation that was fitted to dense projectiles: `whipple`, or a script function.",
        );
        THIN_BUMPER = bounded(
            "thin-bumper",
            "A shield's bumper or spacing is too small to break up the particle that the equation says it stops. The critical diameter is tried cut in the same proportion.",
            "Thicken the bumper or widen the spacing.",
        );
        LIGHT_STUFFING = doubt(
            "light-stuffing",
            "A stuffed shield has a smaller share of its mass in fabric than those that its equation was fitted to.",
            "Add stuffing, or assess it as `whipple-1993`.",
        );
    }
}

/// Those of `ballistic-limit` alone.
pub mod shots {
    standoff_core::codes! {
        PERFORATED = bounded(
            "shots-perforated",
            "Test shots went through a shield that its equation calls safe. The critical diameter is tried cut in the proportion of the worst.",
            "Use an equation that agrees with the shots.",
        );
        LEFT_OUT = doubt(
            "shots-left-out",
            "Test shots that lack a value are not counted, and any of them may be one that the equation calls safe.",
            "Fill in their values, or remove their rows.",
        );
    }
}

/// Those of the environments of `mmod`.
pub mod environment {
    standoff_core::codes! {
        OUT_OF_DATE = doubt(
            "old-environment",
            "The mission runs outside 1988 to 2010, the years of `nasa-91`; or it starts after 2010 with `hubble-1986`. Later break-ups are in neither, and newer models give ten times their flux or more at some sizes and heights.",
            "Import an ORDEM or MASTER flux.",
        );
        OTHER_ORBIT = doubt(
            "other-orbit",
            "The flux, or its speeds and directions, are those of another orbit: another height or inclination, or one that is not circular.",
            "Import a flux for this orbit.",
        );
        INCLINATION = bounded(
            "inclination-outside-model",
            "`nasa-91` covers inclinations of 28.5 to 120 deg, and the nearest is used. Its worst inclination is tried.",
            "Import a flux for this orbit.",
        );
        CUT_SPECTRUM = bounded(
            "spectrum-cut-off",
            "A MASTER run counts nothing above its upper threshold, nor does a flux by cell above its last size with any, though all of that would penetrate. It is tried with as many objects in each decade up to 10 m as in its last.",
            "Run MASTER with an upper threshold of 10 m or more, or join such a run in `files`.",
        );
        LIMITING_MASS = doubt(
            "limiting-mass-assumed",
            "A MEM cube does not state the least mass that its run counted, and 1e-6 g is assumed. A larger one would make the risk higher by orders of magnitude.",
            "Give meteoroids.limiting_mass, from the run's info.txt.",
        );
        DENSITY = bounded(
            "meteoroid-density-assumed",
            "An imported flux by diameter does not state a density, and 2 to 0.5 g/cm^3 is assumed. MASTER's own 2.5 g/cm^3 is tried.",
            "Give meteoroids.density.",
        );
        OTHER_YEAR = doubt(
            "other-year",
            "An imported flux is for years in which the mission does not fly.",
            "Import a flux for the mission's years.",
        );
        YEARS_MISSING = bounded(
            "years-missing",
            "The imported files cover only some of the mission's years, and the nearest is used for the rest. Those are tried at three times its flux.",
            "Give a file for each year, in `files`.",
        );
        OTHER_AXES = doubt(
            "flux-directions",
            "Debris in low orbit comes from ahead and beside, and meteoroids from above. This flux does not, as if \"from\" and \"toward\" were swapped or its axes were others.",
            "Give the direction that particles come from, with +x ram and +z zenith.",
        );
        MIRRORED = bounded(
            "flux-mirrored",
            "It is not certain which way a STENVI file counts its azimuths. Its mirror image is tried.",
            "Find out, and set `mirror` to true or false.",
        );
        FLUX_CUT = doubt(
            "flux-cut-short",
            "A flux file ends as one that was cut short does, or lacks some of its cells or classes.",
            "Give the whole file, as its program wrote it.",
        );
        FILES_DISAGREE = doubt(
            "flux-files-disagree",
            "Two files of one run of ORDEM or MEM should hold the same flux, and differ by over 25 % or 2 %.",
            "Give the files of one run.",
        );
        TOTALS_DIFFER = bounded(
            "flux-totals-differ",
            "The totals of ORDEM's files by cell and by size differ by over 1 %. The flux is tried higher by their greatest ratio.",
            "Give the files of one run.",
        );
        SMALL_SIZES = doubt(
            "flux-sizes",
            "A table of cells begins below 1 um, as one in metres would under a heading of millimetres.",
            "Check the unit of its diameters.",
        );
        MIXED_DENSITIES = bounded(
            "mixed-densities",
            "A flux mixes particles of several densities, and is taken at one. Its highest is tried.",
            "Give ORDEM's IGLOOFLUX_SC.OUT, or run MASTER with narrower bins of density.",
        );
        SLOW_METEOROIDS = bounded(
            "slow-meteoroids",
            "The speeds of `grun` are lower than those of MEM 3, which are tried, unless the mission ends before 2019.",
            "Import a MEM 3 run.",
        );
        NO_EJECTA = bounded(
            "ejecta-left-out",
            "On the Moon's surface, meteoroids throw up soil that strikes too. It is tried beside any other debris.",
            "Set debris.environment = \"secondary-ejecta\". If the study's own flux includes it, accept the doubt.",
        );
        SLOW_GROWTH = bounded(
            "slow-growth",
            "The study has debris grow more slowly than `nasa-91` does. The model's own rates are tried.",
            "Remove the rates.",
        );
        UNTRACKED = bounded(
            "avoidance",
            "Only objects of about 10 cm and more are tracked, and only in low orbit. The mission is tried with none avoided.",
            "Raise debris.avoided_above, or remove it.",
        );
    }
}

/// The rest of those of `mmod`.
pub mod risk {
    standoff_core::codes! {
        THREAT_MISSING = doubt(
            "threat-missing",
            "The study has no table for debris or for meteoroids, or only one of MEM's two populations.",
            "Add it. To leave a threat out on purpose, set its environment to \"none\".",
        );
        THREAT_LEFT_OUT = note("threat-left-out", "The study sets a threat's environment to \"none\". The verdict lists it as not judged.");
        RISING_FLUX = firm(
            "rising-flux",
            "A script's flux rises with size, so it cannot be the count of all particles at or above a diameter.",
            "Give the cumulative flux; look for a lost minus sign in an exponent.",
        );
        EXTRAPOLATED = share(
            "outside-spectrum",
            "Some of the risk is from sizes that the flux does not cover. Its size is that share of the threat's risk.",
            "Give a flux that covers those sizes.",
        );
        SAFE_EXTRAPOLATION = note("safe-extrapolation", "Some of the risk is from sizes that the flux does not cover, where the value used is an upper bound.");
        HIDDEN = doubt(
            "hidden-part",
            "No particle reaches a part, or a surface with a shield of its own, or the flux has none large enough to harm it. So it adds no risk. Unless a part is `internal`, the first surface that a particle meets decides.",
            "Check its position. If it is behind walls, set `internal = true`.",
        );
        SHADOW = bounded(
            "shadow-stops-all",
            "A `shadow_only` part is taken to stop every particle, though a thin one does not. The spacecraft is tried without it.",
            "Give the cover a shield in place of `shadow_only`, and make the part behind it `internal`.",
        );
        DENSE_SHARE = bounded(
            "some-dense-particles",
            "Some of the particles are denser than 4 g/cm^3, and meet a spaced shield whose equation was fitted to aluminium ones. Against them it is tried with 0.6 of its critical diameter.",
            "Strengthen the shield, or use an equation that was fitted to dense projectiles.",
        );
        LIGHT_COVER = bounded(
            "light-or-close-bumper",
            "A bumper, or the wall before an internal part, may be too light or too close to break up some of the particles. Each critical diameter is tried cut in that proportion.",
            "Thicken the outer wall, or move the part away from it.",
        );
        SLOW_IMPACTS = bounded(
            "slow-impacts",
            "Many impacts are slower than 1 km/s, below the range of every built-in equation. Each is tried as one of 1 km/s.",
            "Strengthen the shield, or give an equation for such speeds as a script function.",
        );
        FACING = bounded(
            "area-may-face-flux",
            "An effective area has no direction, and is taken to tumble in a flux of debris that has one. It is tried with 8 times the risk, which is about that of a plate that faces the flux.",
            "Give the part a shape or a mesh.",
        );
        SUNWARD = bounded(
            "sunward-meteoroids",
            "Many meteoroids come from near the Sun and from opposite it, which a flux in flight axes averages away. A spacecraft that points at the Sun is tried with twice the flux.",
            "Strengthen the shields, or give a flux by `cells` in axes that are fixed to the Sun, with no attitude.",
        );
        POOLED = bounded(
            "tolerated-by-each-threat",
            "`pnp` lets a part take its tolerated penetrations from debris and again from meteoroids. It is tried with both counted together.",
            "Set the limit on `pnp_pooled`.",
        );
        MESH_CUT = doubt(
            "mesh-cut-short",
            "A mesh has vertices that are in no face, or ends as one that was cut short does.",
            "Export it again.",
        );
        MESH_LINES = doubt(
            "mesh-lines",
            "A mesh has lines, points, beams or solid elements. They have no area here, though a tether, a boom or a fitting has.",
            "Give them a surface, as thin cylinders or a skin of shells, or remove them.",
        );
        TWO_SHIELDS = doubt(
            "face-in-two-groups",
            "Faces are in two groups to which the study gives different shields. The first is used.",
            "Put each face in one of those groups only.",
        );
        TOO_FINE = doubt(
            "part-too-fine",
            "A part is too small beside the rest for rays to be traced to it.",
            "Check its units, or assess it in a study of its own.",
        );
        ODD_SIZE = doubt(
            "spacecraft-size",
            "The spacecraft is under 1 cm or over 500 m across, as it would be in the wrong units.",
            "Check each part's size and `unit`.",
        );
        SAMPLING = note("sampling-error", "The numerical error is over 1 %. A limit that lies within it is a doubt of its own.");
        FRACTAL = doubt(
            "fractal-method",
            "The fractal method fits power laws in place of the integral, and can read low.",
            "Use the integral for a verdict.",
        );
    }
}
