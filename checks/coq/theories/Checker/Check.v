(** * The checker, and that it accepts only true claims *)

From Coq Require Import Btauto Qround.
From Repcut Require Export Checker.Steps Checker.Units.

(** ** The result's cut *)

Definition mark (marks : grid unit) (pair : node * node) : grid unit :=
  alter2 (fst pair) (snd pair) (fun _ => Some tt) marks.

(** [cut_of], in logarithmic time. *)
Definition listed (pairs : list (node * node)) : node -> node -> bool :=
  let marks := fold_left mark pairs Empty in
  fun u v => negb (u =? v)%positive && (is_some (lookup2 u v marks) || is_some (lookup2 v u marks)).

(** The table holds exactly the listed pairs, ... *)
Lemma marked pairs u v : forall marks, is_some (lookup2 u v (fold_left mark pairs marks)) =
  is_some (lookup2 u v marks) || existsb (fun '(a, b) => (a =? u) && (b =? v))%positive pairs.
Proof.
  induction pairs as [|[a b] pairs IH]; intros marks; cbn [fold_left existsb]; [now rewrite orb_false_r|].
  rewrite IH, orb_assoc. f_equal. unfold mark.
  rewrite lookup2_alter2, (Pos.eqb_sym a), (Pos.eqb_sym b). cbn [fst snd].
  now destruct (_ && _), (lookup2 u v marks).
Qed.

(** ... so looking both ways round finds what [cut_of] does. *)
Lemma listed_cut_of pairs e : listed pairs (end1 e) (end2 e) = cut_of pairs e.
Proof.
  unfold listed, cut_of. rewrite !marked. cbn. f_equal.
  induction pairs as [|[a b] pairs IH]; cbn; [easy|].
  rewrite <- IH, (andb_comm (b =? end1 e)%positive). btauto.
Qed.

(** The test looks both ways round, and never cuts a loop. *)
Lemma listed_undirected pairs : undirected (listed pairs).
Proof.
  unfold listed.
  split; intros; [now rewrite Pos.eqb_sym, orb_comm|now rewrite Pos.eqb_refl].
Qed.

(** A guess at representatives for Single-to-Single, given the components. Nothing is assumed of it. *)
Definition chooser := partition -> list node.

Definition cut_is_feasible (I : instance) (choose : chooser) (is_cut : node -> node -> bool) : bool :=
  let kept := fold_left (fun kept e => if is_cut (end1 e) (end2 e) then kept else e :: kept) (edges I) [] in
  let part := leader (fold_left (fun m e => merge (end1 e) (end2 e) m) kept singletons) in
  forallb (fun e => (part (end1 e) =? part (end2 e))%positive || is_cut (end1 e) (end2 e)) (edges I) &&
  meets_demands part (variant I) (candidates I) (choose part).

(** No kept edge leaves a class, so the components only refine a partition that meets the demands. *)
Lemma cut_is_feasible_sound I choose pairs :
  cut_is_feasible I choose (listed pairs) = true -> feasible I (cut_of pairs).
Proof.
  intros [Hedges Hdemands%meets_demands_sound]%andb_true_iff. revert Hdemands.
  apply feasible_by_partition.
  rewrite forallb_forall in Hedges. intros e He%Hedges Hkept.
  now rewrite listed_cut_of, Hkept, orb_false_r, Pos.eqb_eq in He.
Qed.

Definition joins_neighbours (W : grid Z) (pair : node * node) : bool :=
  let (low, high) := ordered (fst pair) (snd pair) in (low =? high)%positive || is_some (lookup2 low high W).

(** ** The checker *)

Inductive fault := BadInstance | NotAnEdge | NotFeasible | WrongWeight.

(** Check all of a claim but its bounds. What is left is the target, in units, that the steps must reach. *)
Definition target_of (I : instance) (choose : chooser) (unit : Q) (W : grid Z) (c : claim) :
  option Z + fault :=
  match c with
  | Infeasible => inl None
  | Solution pairs stated_weight lower_bound optimal =>
      let is_cut := listed pairs in
      let units := units_cut is_cut W in
      let its_weight := (unit * inject_Z units)%Q in
      let bound := Qceiling (lower_bound / unit) in
      if negb (forallb (joins_neighbours W) pairs) then inr NotAnEdge
      else if negb (cut_is_feasible I choose is_cut) then inr NotFeasible
      else if negb (Qeq_bool its_weight (or_else its_weight stated_weight)) then inr WrongWeight
      else inl (Some (if optimal then Z.max bound units else bound))
  end.

Definition set_table (family : list (list node)) : table (list node) :=
  fold_left (fun t '(i, T) => store i T t) (numbered family) Empty.

Definition prepare (I : instance) (choose : chooser) (c : claim) : setting + fault :=
  match candidates I, in_units (edges I) with
  | _ :: _, Some (unit, W) =>
      match target_of I choose unit W c with
      | inl goal => inl (Build_setting (variant I) (candidates I) (set_table (candidates I)) W goal)
      | inr fault => inr fault
      end
  | _, _ => inr BadInstance
  end.

(** The reader runs this loop itself, so that it holds only one step at a time. *)
Definition check (I : instance) (choose : chooser) (c : claim) (steps : list step) : bool :=
  match prepare I choose c with
  | inl setting =>
      match try_each (advance setting) steps (beginning setting) with
      | Some final => finished final
      | None => false
      end
  | inr _ => false
  end.

(** ** Soundness *)

(** Each entry of the table was stored under its set's number. *)
Lemma set_table_spec family i T : lookup i (set_table family) = Some T -> is_set family i T.
Proof.
  unfold set_table. apply fold_left_keeps; [|easy].
  intros [j X] t Hj%numbered_is_set Ht. rewrite lookup_store.
  destruct (Pos.eqb_spec i j); [congruence|easy].
Qed.

(** If the first case is refuted, then a feasible cut weighs at least the target, and there is a target. *)
Lemma target_is_reached I unit W table goal C :
  candidates I <> [] -> measures (edges I) unit W ->
  refuted (Build_setting (variant I) (candidates I) table W goal) (first_case (variant I) (candidates I)) ->
  feasible I C -> exists t, goal = Some t /\ (unit * inject_Z t <= weight (edges I) C)%Q.
Proof.
  intros Hsome [HG Hunit _ Hweight] Hrefuted (colour & Hrespects & Hdemands & Hwithin)%first_case_covers;
    [|easy].
  set (part v := Pos.of_succ_nat (colour v)) in *.
  set (is_cut u v := negb (part u =? part v)%positive).
  assert (Hnot_cheaper : ~ forall t, goal = Some t -> (units_cut is_cut W < t)%Z).
  { intros Hcheaper. apply (Hrefuted part); [|easy]. split; [|easy].
    revert Hdemands. apply demands_finer. unfold same, part. lia. }
  destruct goal as [t|]; [|now destruct Hnot_cheaper]. exists t. split; [easy|].
  apply (Qle_trans _ (weight (edges I) (fun e => is_cut (end1 e) (end2 e)))).
  - rewrite Hweight by (unfold is_cut; split; intros; [now rewrite Pos.eqb_sym|now rewrite Pos.eqb_refl]).
    rewrite Qmult_le_l, <- Zle_Qle by easy. apply Z.nlt_ge. contradict Hnot_cheaper.
    congruence.
  - apply weight_mono; [easy|]. intros e He. destruct (C e) eqn:Hkept; [easy|].
    unfold is_cut, part. now rewrite (Hrespects e He Hkept), Pos.eqb_refl.
Qed.

(** The target is at least the bound rounded up, and for an optimal cut at least its weight. *)
Lemma claim_follows I choose unit W c goal :
  measures (edges I) unit W -> target_of I choose unit W c = inl goal ->
  (forall C, feasible I C -> exists t, goal = Some t /\ (unit * inject_Z t <= weight (edges I) C)%Q) ->
  true_of I c.
Proof.
  intros [_ Hunit _ Hweight] H Hreached.
  destruct c as [|pairs stated bound optimal]; cbn [target_of true_of] in *.
  { injection H as <-. now intros C (t & ? & _)%Hreached. }
  set (units := units_cut _ W) in *. set (rounded := Qceiling _) in *.
  destruct (forallb _ pairs); [|easy].
  destruct (cut_is_feasible _ _ _) eqn:Hfeasible; [|easy].
  destruct (Qeq_bool _ _) eqn:Hstated; [|easy]. injection H as <-.
  assert (Hcut : (weight (edges I) (cut_of pairs) == unit * inject_Z units)%Q).
  { unfold units. rewrite <- Hweight by apply listed_undirected. apply sum_ext.
    intros e _. now rewrite listed_cut_of. }
  assert (Hbelow : forall z C, (z <= if optimal then Z.max rounded units else rounded)%Z -> feasible I C ->
                               (unit * inject_Z z <= weight (edges I) C)%Q).
  { intros z C Hz (t & [= <-] & Ht)%Hreached. eapply Qle_trans; [|exact Ht].
    now rewrite Qmult_le_l, <- Zle_Qle. }
  repeat split.
  - now apply cut_is_feasible_sound in Hfeasible.
  - intros w ->. rewrite Hcut. now apply Qeq_bool_eq.
  - intros C HC%(Hbelow rounded); [|destruct optimal; lia].
    eapply Qle_trans; [|exact HC].
    rewrite <- (Qmult_div_r bound unit) at 1 by lra. apply Qmult_le_l, Qle_ceiling.
    easy.
  - intros -> C HC. rewrite Hcut. apply Hbelow; [lia|easy].
Qed.

(** Whatever the instance, the guessed representatives and the steps: an accepted claim is true. *)
Theorem checker_sound I choose c steps : check I choose c steps = true -> true_of I c.
Proof.
  unfold check. destruct (prepare I choose c) as [S|] eqn:Hprepare; [|easy]. intros H.
  passed H as final Hsteps.
  unfold prepare in Hprepare.
  assert (Hsome : candidates I <> []) by (intros E; now rewrite E in Hprepare).
  destruct (in_units (edges I)) as [[unit W]|] eqn:Hunits; [|now destruct (candidates I)].
  destruct (target_of I choose unit W c) as [goal|] eqn:Hgoal; [|now destruct (candidates I)].
  replace S with (Build_setting (variant I) (candidates I) (set_table (candidates I)) W goal) in Hsteps
    by (destruct (candidates I); congruence).
  apply in_units_measures in Hunits.
  apply steps_refute in Hsteps; [|split; [apply Hunits|apply set_table_spec]|easy].
  apply (claim_follows _ _ _ _ _ _ Hunits Hgoal). intros C.
  now apply (target_is_reached _ _ _ _ _ _ Hsome Hunits Hsteps).
Qed.
