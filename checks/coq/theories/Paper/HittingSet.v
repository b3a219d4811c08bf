(** * Proposition A.1: Hitting Set is Fixed-to-Single on a star

    Solutions map both ways at equal weight, so the reduction preserves every ratio. The paper has unit
    prices; any will do. *)

From Repcut Require Import Base.Weights Paper.Reductions.

Section Star.
  Variables (ground : list node) (price : node -> Q) (sets : list (list node)) (s : node).
  Hypothesis centre_is_new : ~ In s ground.
  Hypothesis sets_within_ground : forall T, In T sets -> incl T ground.

  Definition hits (chosen : node -> bool) : Prop :=
    forall T, In T sets -> exists x, In x T /\ chosen x = true.
  Definition total_price (chosen : node -> bool) : Q :=
    sum (fun x => if chosen x then price x else 0%Q) ground.

  Definition spoke (x : node) : edge := Edge s x (price x).
  Definition star : instance := Instance (FixedToSingle s) (map spoke ground) sets.

  Definition spokes_of (chosen : node -> bool) : cut := fun e => chosen (end2 e).
  Definition leaves_of (C : cut) : node -> bool := fun x => C (spoke x).

  (** A cut of the star weighs what its leaves cost. *)
  Lemma star_weight C : weight (edges star) C = total_price (leaves_of C).
  Proof.
    unfold weight, total_price, sum. cbn. clear.
    induction ground as [|x rest IH]; cbn; now rewrite ?IH.
  Qed.

  (** A leaf is apart from the centre exactly when its spoke is cut. *)
  Lemma leaf_apart C x : In x ground -> ~ connected (edges star) C s x <-> C (spoke x) = true.
  Proof.
    intros Hx. split.
    - intros Hapart. apply not_false_iff_true. intros Hkept.
      apply Hapart, (connected_edge _ _ (spoke x)); [now apply in_map|easy].
    - intros Hcut H. apply (connected_same _ _ (Pos.eqb x)) in H.
      + rewrite Pos.eqb_refl, Pos.eqb_eq in H. congruence.
      + intros e (y & <- & Hy)%in_map_iff Hkept. cbn.
        destruct (Pos.eqb_spec x s), (Pos.eqb_spec x y); congruence.
  Qed.

  (** So a set has a member apart from the centre exactly when it is hit. *)
  Lemma star_feasible C : feasible star C <-> hits (leaves_of C).
  Proof.
    unfold feasible. cbn [variant candidates star]. rewrite fixed_demands.
    split; intros H T HT; destruct (H T HT) as (x & Hx & ?); exists x; split; try easy;
      apply leaf_apart; try easy; now apply (sets_within_ground T).
  Qed.

  (** Leaves and spokes correspond one to one, so both directions are the two lemmas above. *)
  Theorem hitting_set_to_fixed_to_single :
    (forall chosen, hits chosen ->
       feasible star (spokes_of chosen) /\ weight (edges star) (spokes_of chosen) = total_price chosen) /\
    (forall C, feasible star C -> hits (leaves_of C) /\ total_price (leaves_of C) = weight (edges star) C).
  Proof.
    split; intros ? H; rewrite star_weight; (split; [|reflexivity]); now apply star_feasible.
  Qed.
End Star.
