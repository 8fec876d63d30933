//! The notes and doubts of `mmod` and `ballistic-limit`.

/// Those of shields, which both models raise.
pub mod shield {
    standoff_core::codes! {
        MATERIAL = doubt(
            "wall-not-aluminium",
            "The equation was fitted to aluminium walls, and this wall is of something else. The cratering equation overrates titanium, for one.",
            "Use an equation for that material, as a script function or `single-plate` with its `k`.",
        );
        DENSE = doubt(
            "dense-particles",
            "The particles are denser than 4 g/cm^3. The equations of spaced shields were fitted to aluminium projectiles, and overrate a shield against steel, which its bumper does not melt.",
            "Use an equation that was fitted to dense projectiles, as a script function.",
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

/// Those of `mmod` alone.
pub mod risk {
    standoff_core::codes! {
        THREAT_MISSING = doubt(
            "threat-missing",
            "The study has no table for debris or for meteoroids, or only one of MEM's two populations.",
            "Add it. To leave a threat out on purpose, set its environment to \"none\".",
        );
        THREAT_LEFT_OUT = note("threat-left-out", "The study sets a threat's environment to \"none\". The verdict lists it as not judged.");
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
            "A MASTER run counts nothing above its upper threshold, though all of that would penetrate. It is tried with as many objects in each decade up to 10 m as in its last.",
            "Run MASTER with an upper threshold of 10 m or more.",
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
            "No particle reaches a part, or a surface with a shield of its own, so it adds no risk. The first surface that a particle meets decides, and what goes through it is not followed.",
            "Check its position. Assess a part inside a cover with a shield that counts the cover as its bumper, and remove the cover.",
        );
        SHADOW = bounded(
            "shadow-stops-all",
            "A `shadow_only` part is taken to stop every particle, though a thin one does not. The spacecraft is tried without it.",
            "Count the cover as the bumper of the shield behind it, and remove it.",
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
            "An OBJ file has lines or points. They have no area here, though a tether, a boom or a cable has.",
            "Give them a surface, as thin cylinders, or remove them.",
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
