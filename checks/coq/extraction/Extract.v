(** * The checker as OCaml

    Only Booleans, options, pairs and lists become OCaml's own. Numbers stay Coq's binary numbers, so no
    arithmetic is replaced by code without a proof. *)

From Coq Require Import Extraction ExtrOcamlBasic.
From Repcut Require Import Base.Evaluate Checker.Check.

Extraction "verified.ml" prepare beginning advance finished is_feasible weight cut_of.
