(** * The reductions between the problems

    Each keeps the graph's edges, so equal feasible cuts mean equal weights, optima and ratios. *)

From Repcut Require Import Base.Weights.

Section OnePartition.
  Variable part : node -> nat.

  Definition is_split (T : list node) : Prop := exists u v, In u T /\ In v T /\ part u <> part v.

  Lemma steiner_demands sets : demands SteinerMulticut sets (same part) <-> forall T, In T sets -> is_split T.
  Proof. apply (each_nth is_split). Qed.

  (** Whatever the node w, one of two nodes that are apart is apart from it. *)
  Lemma split_leaves T w : is_split T -> exists u, In u T /\ part u <> part w.
  Proof.
    intros (u & v & Hu & Hv & Hapart).
    destruct (Nat.eq_dec (part u) (part w)); [exists v|exists u]; split; congruence.
  Qed.

  (** The four cases of Proof 6.3. *)
  Lemma union_split_iff S T a b : In a S -> In b T ->
    is_split (S ++ T) <-> exists u v, In u S /\ In v T /\ part u <> part v.
  Proof.
    intros Ha Hb. split.
    - intros Hsplit. destruct (Nat.eq_dec (part a) (part b)) as [E|]; [|eauto].
      destruct (split_leaves _ a Hsplit) as (u & [Hu|Hu]%in_app_iff & Hapart).
      + exists u, b. now rewrite <- E.
      + exists a, u. auto.
    - intros (u & v & ? & ? & ?). exists u, v. auto with datatypes.
  Qed.
End OnePartition.

(** ** Theorem 6.2, from Steiner Multicut: list every set twice *)

Definition each_twice (sets : list (list node)) : list (list node) :=
  map (fun i => nth (Nat.div2 i) sets []) (seq 0 (2 * length sets)).

Theorem steiner_multicut_to_some_to_some G sets C :
  feasible (Instance SteinerMulticut G sets) C <-> feasible (Instance SomeToSome G (each_twice sets)) C.
Proof.
  rewrite !feasible_components. unfold each_twice. cbn - [Nat.mul]. rewrite map_length, seq_length. split.
  - intros H i j Hi Hj _. rewrite !nth_tabulated by assumption.
    assert (Hhalf : forall k, k < 2 * length sets -> Nat.div2 k < length sets).
    { intros k Hk. pose proof (Nat.div2_odd k). lia. }
    destruct (H _ (Hhalf j Hj)) as (v & _ & Hv & _).
    destruct (split_leaves _ _ v (H _ (Hhalf i Hi))) as (u & ? & ?). eauto.
  - intros H i Hi. specialize (H (2 * i) (S (2 * i))).
    rewrite !nth_tabulated, Nat.div2_double, Nat.div2_succ_double in H by lia. apply H; lia.
Qed.

(** ** Theorem 6.2, from Some-to-Some: take the union of every two sets *)

Definition unions_of_two (sets : list (list node)) : list (list node) :=
  map (fun '(i, j) => nth i sets [] ++ nth j sets []) (pairs_below (length sets)).

Lemma some_to_some_demands part sets : none_empty sets ->
  demands SomeToSome sets (same part) <-> demands SteinerMulticut (unions_of_two sets) (@same nat part).
Proof.
  intros Hsets. rewrite steiner_demands. cbn. unfold unions_of_two, same. split.
  - intros H T ([i j] & <- & Hij%in_pairs_below)%in_map_iff.
    destruct (H i j) as (u & v & ? & ? & ?); [lia..|]. exists u, v. auto with datatypes.
  - intros H.
    assert (Hordered : forall i j, i < j < length sets ->
              exists u v, In u (nth i sets []) /\ In v (nth j sets []) /\ part u <> part v).
    { intros i j Hij. destruct (has_member sets i), (has_member sets j); try (assumption || lia).
      eapply union_split_iff; eauto. apply H, in_map_iff. exists (i, j). now rewrite in_pairs_below. }
    intros i j Hi Hj [Hij|Hji]%Nat.lt_gt_cases; [auto|].
    destruct (Hordered j i) as (u & v & ? & ? & ?); eauto 6.
Qed.

Theorem some_to_some_to_steiner_multicut G sets C : none_empty sets ->
  feasible (Instance SomeToSome G sets) C <-> feasible (Instance SteinerMulticut G (unions_of_two sets)) C.
Proof. rewrite !feasible_components. apply some_to_some_demands. Qed.

(** ** Fixed-to-Single is Steiner Multicut with the fixed node added to every set *)

Lemma fixed_demands sets s together :
  demands (FixedToSingle s) sets together <-> forall T, In T sets -> exists t, In t T /\ ~ together s t.
Proof.
  rewrite <- (each_nth _ sets []). split; [intros (t & ? & ?); eauto|].
  intros [t Ht]%(finite_choice s). exists t. split; apply Ht.
Qed.

Theorem fixed_to_single_to_steiner_multicut G sets s C :
  feasible (Instance (FixedToSingle s) G sets) C <-> feasible (Instance SteinerMulticut G (map (cons s) sets)) C.
Proof.
  rewrite !feasible_components. cbn [variant candidates edges]. rewrite fixed_demands, steiner_demands. split.
  - intros H ? (T & <- & (t & ? & ?)%H)%in_map_iff. exists s, t. auto with datatypes.
  - intros H T HT. destruct (split_leaves _ _ s (H _ (in_map _ _ _ HT))) as (t & [<-|] & ?); [easy|].
    exists t. unfold same. auto.
Qed.

(** ** Proposition A.3: add the fixed node to every set, and make it a set of its own *)

Theorem fixed_to_single_to_some_to_single G sets s C :
  feasible (Instance (FixedToSingle s) G sets) C <->
  feasible (Instance SomeToSingle G ([s] :: map (cons s) sets)) C.
Proof.
  rewrite !feasible_components. cbn - [nth]. unfold same. rewrite map_length.
  assert (Hnth : forall i, i < length sets -> nth (S i) ([s] :: map (cons s) sets) [] = s :: nth i sets []).
  { intros i. apply (nth_map_below (cons s)). }
  split; intros (t & Ht & Hapart).
  - exists (fun i => match i with 0 => s | S i => t i end). split.
    + intros [|i] Hi; [now left|]. rewrite Hnth by lia. auto with datatypes arith.
    + intros [|i] [|j] Hi Hj Hij; rewrite ?Hnth by lia; [easy|exists s|exists (t i)|exists s];
        cbn; split; auto using not_eq_sym with arith.
  - assert (Hleaves : forall j, j < length sets -> component G C s <> component G C (t (S j))).
    { intros j Hj. destruct (Hapart 0 (S j)) as (u & [<-|[]] & ?); (lia || assumption). }
    exists (fun j => t (S j)). split; [|assumption]. intros j Hj. specialize (Ht (S j)).
    rewrite Hnth in Ht by easy. destruct Ht as [E|]; [lia| |easy]. destruct (Hleaves j Hj). now rewrite <- E.
Qed.
