(** * Deciding the demands of a partition

    Each test looks only at K(i), the list of the parts that meet set i. *)

From Coq Require Import FSetPositive SetoidList.
From Repcut Require Export Base.Components.

Definition set_of (items : list positive) : PositiveSet.t :=
  fold_left (fun found x => PositiveSet.add x found) items PositiveSet.empty.

Definition distinct_values (items : list positive) : list positive := PositiveSet.elements (set_of items).

Lemma in_elements x found : In x (PositiveSet.elements found) <-> PositiveSet.In x found.
Proof.
  split; intros H.
  - apply PositiveSet.elements_2, InA_alt. now exists x.
  - now apply PositiveSet.elements_1, InA_alt in H as (y & <- & H).
Qed.

(** Passing items through a set drops only repeats. *)
Lemma in_distinct_values x items : In x (distinct_values items) <-> In x items.
Proof.
  unfold distinct_values, set_of. rewrite in_elements, <- fold_left_rev_right, (in_rev items).
  unfold PositiveSet.elt.
  induction (rev items) as [|y rest IH]; cbn [fold_right In].
  - split; [exact (@PositiveSet.empty_1 x)|easy].
  - now rewrite PositiveSet.add_spec, IH.
Qed.

Definition has (items : list positive) (x : positive) : bool := existsb (Pos.eqb x) items.

Lemma has_spec items x : has items x = true <-> In x items.
Proof.
  unfold has. rewrite existsb_exists. setoid_rewrite Pos.eqb_eq.
  split; [now intros (y & ? & ->)|eauto].
Qed.

Section Partition.
  Variable part : node -> positive.

  Definition met (T : list node) : list positive := distinct_values (map part T).

  (** A test of the parts that meet T is a test of the members of T. *)
  Lemma in_met T c : In c (met T) <-> exists v, part v = c /\ In v T.
  Proof. unfold met. now rewrite in_distinct_values, in_map_iff. Qed.

  Lemma some_met T test : existsb test (met T) = true <-> exists v, In v T /\ test (part v) = true.
  Proof.
    rewrite existsb_exists. setoid_rewrite in_met. split.
    - intros (c & (v & <- & ?) & ?). eauto.
    - intros (v & ? & ?). eauto.
  Qed.

  Lemma all_met T test : forallb test (met T) = true <-> forall v, In v T -> test (part v) = true.
  Proof.
    rewrite forallb_forall. setoid_rewrite in_met. split; [eauto|].
    intros H c (v & <- & ?). auto.
  Qed.

  Definition differ (c d : positive) : bool := negb (c =? d)%positive.

  Lemma differ_spec c d : differ c d = true <-> c <> d.
  Proof. unfold differ. now rewrite negb_true_iff, Pos.eqb_neq. Qed.

  (** The same parts as sets, for quick searches. *)
  Definition met_sets (sets : list (list node)) : list PositiveSet.t :=
    map (fun T => set_of (map part T)) sets.

  Lemma met_sets_elements sets : map PositiveSet.elements (met_sets sets) = map met sets.
  Proof. apply map_map. Qed.

  Definition avoids (found : list PositiveSet.t) (j : nat) (c : positive) : bool :=
    negb (PositiveSet.mem c (nth j found PositiveSet.empty)).

  (** A part avoids set j when no member of that set is in it. *)
  Lemma avoids_spec sets j c :
    avoids (met_sets sets) j c = true <-> forall v, In v (nth j sets []) -> c <> part v.
  Proof.
    unfold avoids, met_sets. rewrite negb_true_iff, <- not_true_iff_false.
    rewrite (map_nth (fun T => set_of (map part T)) sets [] j : nth j _ PositiveSet.empty = _).
    rewrite <- (in_elements c _ : _ <-> PositiveSet.mem c _ = true), (in_met (nth j sets []) c).
    split; [intros H v Hv ->; eauto|]. intros H (v & <- & Hv). now apply (H v).
  Qed.

  Definition leaves (K : list positive) (c : positive) : bool := existsb (differ c) K.

  (** T leaves a part when some member of T is outside it. *)
  Lemma leaves_spec T c : leaves (met T) c = true <-> exists v, In v T /\ c <> part v.
  Proof. unfold leaves. rewrite some_met. now setoid_rewrite differ_spec. Qed.

  Lemma nth_met sets i : nth i (map met sets) [] = met (nth i sets []).
  Proof. apply (map_nth met sets []). Qed.

  (** If each set meets a part that passes its test, members in such parts can be chosen all at once. *)
  Lemma choose_members sets (test : nat -> positive -> bool) :
    (forall i, i < length sets -> existsb (test i) (nth i (map met sets) []) = true) ->
    exists t, forall i, i < length sets -> In (t i) (nth i sets []) /\ test i (part (t i)) = true.
  Proof.
    intros H.
    apply (finite_choice 1%positive (fun i v => In v (nth i sets []) /\ test i (part v) = true)).
    intros i Hi%H. now rewrite nth_met, some_met in Hi.
  Qed.

  (** The demands of seven problems. Single-to-Single and Lifted Cut have tests of their own below. *)
  Definition plainly_met (P : problem) (sets : list (list node)) : bool :=
    let q := length sets in
    let found := met_sets sets in
    let all := map PositiveSet.elements found in
    let K i := nth i all [] in
    match P with
    | AllToAll => all_pairs q (fun i j => forallb (avoids found j) (K i))
    | SingleToAll => all_below q (fun i => existsb (fun c => all_others q i (fun j => avoids found j c)) (K i))
    | FixedToSingle s => forallb (fun parts => leaves parts (part s)) all
    | SomeToSingle => all_below q (fun j => existsb (fun c => all_others q j (fun i => leaves (K i) c)) (K j))
    | SomeToSome => all_pairs q (fun i j => existsb (leaves (K j)) (K i))
    | SomeToAll => all_pairs q (fun i j => existsb (avoids found j) (K i))
    | SteinerMulticut => forallb (fun parts => existsb (leaves parts) parts) all
    | SingleToSingle | LiftedCut _ => true
    end.

  Definition plain (P : problem) : Prop := match P with SingleToSingle | LiftedCut _ => False | _ => True end.

  Lemma all_sets_met test sets :
    forallb test (map met sets) = true <-> forall i, i < length sets -> test (met (nth i sets [])) = true.
  Proof.
    rewrite (each_nth (fun T => test (met T) = true)), forallb_forall, <- !Forall_forall.
    apply Forall_map.
  Qed.

  (** Each test is its definition, with "some" and "all" ranging over the parts in place of the members. *)
  Lemma plainly_met_spec P sets : plain P -> plainly_met P sets = true <-> demands P sets (same part).
  Proof.
    destruct P; try easy; intros _; cbn - [avoids leaves met_sets];
      rewrite met_sets_elements; unfold same.
    - rewrite all_pairs_spec.
      split; intros H i j Hi Hj Hij; specialize (H i j Hi Hj Hij);
        rewrite !nth_met, all_met in *; intros u.
      + intros v Hu%H. now apply avoids_spec.
      + intros Hu. apply avoids_spec. auto.
    - rewrite all_below_spec. split.
      + intros [t Ht]%choose_members.
        exists t. split; [apply Ht|]. intros i j Hi Hj Hij. apply avoids_spec.
        destruct (Ht i Hi) as [_ Hothers]. rewrite all_others_spec in Hothers.
        now apply Hothers.
      + intros (t & Ht & H) i Hi. rewrite nth_met, some_met. exists (t i).
        split; [auto|].
        apply all_others_spec. intros j Hj Hij. rewrite avoids_spec. eauto.
    - rewrite all_sets_met. setoid_rewrite leaves_spec.
      split; [|intros (t & Ht & H); eauto].
      intros [t Ht]%(finite_choice 1%positive). exists t. split; apply Ht.
    - rewrite all_below_spec. split.
      + intros [t Ht]%choose_members.
        exists t. split; [apply Ht|]. intros i j Hi Hj Hij.
        destruct (Ht j Hj) as [_ Hothers]. rewrite all_others_spec in Hothers.
        specialize (Hothers i Hi (not_eq_sym Hij)).
        rewrite nth_met, leaves_spec in Hothers.
        destruct Hothers as (u & ? & ?). eauto.
      + intros (t & Ht & H) j Hj. rewrite nth_met, some_met. exists (t j).
        split; [auto|].
        apply all_others_spec. intros i Hi Hij. rewrite nth_met, leaves_spec.
        destruct (H i j) as (u & ? & ?); eauto.
    - rewrite all_pairs_spec.
      split; intros H i j Hi Hj Hij; specialize (H i j Hi Hj Hij);
        rewrite !nth_met, some_met in *.
      + destruct H as (u & ? & (v & ? & ?)%leaves_spec). eauto.
      + destruct H as (u & v & ? & ? & ?). exists u. rewrite leaves_spec. eauto.
    - rewrite all_pairs_spec.
      split; intros H i j Hi Hj Hij; specialize (H i j Hi Hj Hij);
        rewrite !nth_met, some_met in *; destruct H as (u & ? & H); exists u; now rewrite avoids_spec in *.
    - rewrite all_sets_met. setoid_rewrite some_met. setoid_rewrite leaves_spec.
      split; intros H i Hi;
        [destruct (H i Hi) as (u & ? & v & ? & ?)|destruct (H i Hi) as (u & v & ? & ? & ?)];
        eauto.
  Qed.

  (** ** Single-to-Single, given the representatives *)

  Definition represent (sets : list (list node)) (chosen : list node) : bool :=
    let t i := nth i chosen 1%positive in
    let parts := map part chosen in
    (length chosen =? length sets) && all_below (length sets) (fun i => has (nth i sets []) (t i)) &&
    (length chosen <=? length (distinct_values parts)).

  Lemma distinct_values_distinct items : NoDup (distinct_values items).
  Proof.
    unfold distinct_values.
    induction (PositiveSet.elements_3w (set_of items)) as [|x rest Hnew]; constructor; [|assumption].
    intros H. apply Hnew, InA_alt. now exists x.
  Qed.

  (** A list has no repeats exactly when dropping them leaves it as long. *)
  Lemma many_values_spec items : length items <= length (distinct_values items) <-> NoDup items.
  Proof.
    split; intros H.
    - apply (NoDup_incl_NoDup (distinct_values_distinct items) H). intros x.
      apply in_distinct_values.
    - apply (NoDup_incl_length H). intros x. apply in_distinct_values.
  Qed.

  (** Representatives that give as many distinct parts as there are sets are pairwise apart. *)
  Lemma represent_sound sets chosen : represent sets chosen = true -> demands SingleToSingle sets (same part).
  Proof.
    unfold represent. rewrite !andb_true_iff, Nat.eqb_eq, Nat.leb_le, all_below_spec.
    intros [[Hlength Hmembers] Hdistinct].
    rewrite <- (map_length part chosen) in Hdistinct at 1.
    rewrite many_values_spec, (NoDup_nth _ (part 1%positive)), map_length in Hdistinct.
    exists (fun i => nth i chosen 1%positive).
    split; [intros i Hi; now apply has_spec, Hmembers|].
    intros i j Hi Hj Hij E. apply Hij, Hdistinct; [lia..|]. now rewrite !map_nth.
  Qed.

  (** Conversely, representatives that are pairwise apart give distinct parts. *)
  Lemma parts_of_representatives q (t : nat -> node) :
    (forall i j, i < q -> j < q -> i <> j -> ~ same part (t i) (t j)) -> NoDup (map part (map t (seq 0 q))).
  Proof.
    intros H. rewrite map_map. apply NoDup_map_injective; [apply seq_NoDup|].
    intros i j Hi%in_range Hj%in_range E. destruct (Nat.eq_dec i j); [easy|].
    now destruct (H i j).
  Qed.

  (** ** Lifted Cut: a terminal's part must take its colour, and any other may take the spare one *)

  Fixpoint first_meeting (all : list (list positive)) (c : positive) : nat :=
    match all with
    | [] => 0
    | K :: rest => if has K c then 0 else S (first_meeting rest c)
    end.

  Lemma first_meeting_le all c : first_meeting all c <= length all.
  Proof. induction all as [|K all]; cbn; [|destruct (has K c)]; lia. Qed.

  Definition colourable (lists : list (node * list nat)) (sets : list (list node)) : bool :=
    let all := map met sets in
    let colour v := first_meeting all (part v) in
    all_below (length sets) (fun i => forallb (fun s => colour s =? i) (nth i sets [])) &&
    forallb (fun '(v, allowed) => existsb (Nat.eqb (colour v)) allowed) lists.

  (** The colouring that was tested is itself the witness. *)
  Lemma colourable_sound lists sets :
    colourable lists sets = true -> demands (LiftedCut lists) sets (same part).
  Proof.
    unfold colourable. rewrite andb_true_iff, all_below_spec, forallb_forall.
    intros [Hterminals Hlists].
    exists (fun v => first_meeting (map met sets) (part v)). repeat split.
    - intros v. rewrite <- (map_length met sets). apply first_meeting_le.
    - intros i Hi%Hterminals s Hs. rewrite forallb_forall in Hi.
      now apply Nat.eqb_eq, Hi.
    - intros v allowed (c & ? & ->%Nat.eqb_eq)%Hlists%existsb_exists. assumption.
    - now intros u v ->.
  Qed.

  (** ** All nine; only Single-to-Single reads the representatives *)

  Definition meets_demands (P : problem) (sets : list (list node)) (chosen : list node) : bool :=
    match P with
    | SingleToSingle => represent sets chosen
    | LiftedCut lists => colourable lists sets
    | _ => plainly_met P sets
    end.

  (** Whichever test applies, passing it shows the demands. *)
  Lemma meets_demands_sound P sets chosen : meets_demands P sets chosen = true -> demands P sets (same part).
  Proof.
    destruct P; try (now apply plainly_met_spec); [apply represent_sound|apply colourable_sound].
  Qed.
End Partition.
